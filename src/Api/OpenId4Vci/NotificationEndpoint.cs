using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Formats;

namespace Issuant.Api.OpenId4Vci;

internal sealed record Notification(Guid OfferId, long ExpiresAt) : IStatement
{
    public static string Kind => "notification";
}

// OpenID4VCI §11. The event's description is free text from a phone, and is not kept.
internal static class NotificationEndpoint
{
    private const string Malformed = "invalid_notification_request";

    public static async Task<IResult> PostAsync(HttpRequest request, CommandBus bus, WalletTokens tokens, Sender sender, Encryption encryption, CancellationToken cancellation)
    {
        var read = await WalletCall.ReadAsync(request, sender, encryption, Malformed);
        if (read.Error is { } unreadable)
            return unreadable;

        var (token, body, _) = read.Value;
        if (body.Text("notification_id") is not { } id || ReportOf(body.Text("event")) is not { } report)
            return new ProtocolError(Malformed, "Send a notification_id, and as event credential_accepted, credential_failure or credential_deleted.");

        return tokens.Open<Notification>(id)?.OfferId == token.OfferId && (await bus.SendAsync(new ReportCredential(token.OfferId, report) { By = Actors.Wallet }, cancellation)).Refusal is null
            ? Results.NoContent()
            : new ProtocolError("invalid_notification_id", "This token was given no such notification_id.");
    }

    private static WalletReport? ReportOf(string? name) => name switch
    {
        "credential_accepted" => WalletReport.Accepted,
        "credential_failure" => WalletReport.Failed,
        "credential_deleted" => WalletReport.Deleted,
        _ => null,
    };
}
