using System.CommandLine;
using Issuant.Api.Client;
using Issuant.Application.Types.Files;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;

namespace Issuant.Api.Inspect;

internal static class InspectCommand
{
    /// <summary>The longest SD-JWT, wrapped into lines and saved as UTF-16.</summary>
    public const int MaxBytes = 3 * SdJwtToken.MaxLength;

    public static Command Create()
    {
        var input = new Argument<string>("CREDENTIAL") { Description = "A credential, a presentation or an offer link; a file that holds one; or - for standard input." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new Command("inspect", "Show what a credential, a presentation or an offer holds. No signature is checked.") { input, json };
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var standardInput = Console.OpenStandardInput();
            await Console.Out.WriteLineAsync(await RunAsync(parsed.GetRequiredValue(input), parsed.GetValue(json), standardInput, DateTimeOffset.UtcNow, cancellation));
        });
        return command;
    }

    public static async Task<string> RunAsync(string argument, bool json, Stream standardInput, DateTimeOffset now, CancellationToken cancellation)
    {
        try
        {
            var text = await TextAsync(argument, standardInput, cancellation);
            if (OfferLink.Is(text))
            {
                var offer = new OfferReport(await OfferLink.OpenAsync(text, cancellation));
                return json ? Printed.Json(offer.ToJson()) : offer.ToText();
            }

            var compact = Unwrapped(text);
            if (!compact.StartsWith("ey", StringComparison.Ordinal) && !compact.Contains('~'))
                throw new FormatException(compact is "" ? "There is nothing to inspect." : "This is not a credential, a presentation or an offer link, nor a file that holds one.");

            var report = new CredentialReport(SdJwtToken.Parse(IsW3c(compact) ? $"{compact}~" : compact), now);
            return json ? Printed.Json(report.ToJson()) : report.ToText();
        }
        catch (Exception problem) when (problem is FormatException or IOException or UnauthorizedAccessException)
        {
            throw new StartupException(Terminal.Safe(problem.Message));
        }
    }

    public static async Task<byte[]> ReadAsync(Stream stream, int maxBytes, CancellationToken cancellation)
    {
        var buffer = new byte[maxBytes + 1];
        var length = await stream.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, cancellation);
        return length <= maxBytes ? buffer[..length] : throw new FormatException($"It is larger than {maxBytes / 1024} KB.");
    }

    /// <summary>Mail and terminals wrap long lines, and an SD-JWT has no white space of its own.</summary>
    public static string Unwrapped(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));

    /// <summary>The argument, its file or standard input, without the quotes that came with copying it.</summary>
    public static async Task<string> TextAsync(string argument, Stream standardInput, CancellationToken cancellation) =>
        (await RawTextAsync(argument, standardInput, cancellation)).Trim().Trim('\uFEFF').Trim().Trim('"', '\'', '“', '”');

    private static async Task<string> RawTextAsync(string argument, Stream standardInput, CancellationToken cancellation)
    {
        if (argument is not "-" && !File.Exists(argument))
            return argument;

        await using var file = argument is "-" ? null : File.OpenRead(argument);
        return DefinitionText.Decode(await ReadAsync(file ?? standardInput, MaxBytes, cancellation));
    }

    // It reads as an SD-JWT with nothing to disclose. Any other JWT without a tilde has been cut short.
    private static bool IsW3c(string compact) => !compact.Contains('~') && compact.Count('.') == 2 && Jwt.Parse(compact).Payload.ContainsKey("vc");
}
