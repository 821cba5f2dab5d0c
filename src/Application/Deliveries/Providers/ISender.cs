using Issuant.Application.Branding;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Deliveries.Providers;

internal interface ISender
{
    Task<Attempt> SendAsync(string address, Letter letter, CancellationToken cancellation);
}

/// <summary>A message's words. Each channel uses the parts that it can carry.</summary>
internal sealed class Letter
{
    public const string QrId = "qr@issuant";
    public const string LogoId = "logo@issuant";

    public string Name { get; init; } = "";

    public string? SenderName { get; init; }

    public required string Subject { get; init; }

    public required string Text { get; init; }

    public string? Html { get; init; }

    public byte[]? QrPng { get; init; }

    public Logo? Logo { get; init; }

    public Dictionary<string, string> Data { get; init; } = [];

    public static string OneLine(string text) => string.Concat(
        text.Select(character => char.IsControl(character) || character is '\u2028' or '\u2029' ? ' ' : character));
}

/// <param name="Code">For the log: a number or a name of ours, and never the provider's words.</param>
internal sealed record Attempt(DeliveryFailure? Failure, TimeSpan? RetryAfter = null, string? Code = null)
{
    public static readonly Attempt Taken = new(Failure: null);
}
