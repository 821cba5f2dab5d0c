using System.Text.Json.Nodes;
using Issuant.Application;
using Issuant.Application.Commands;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Issuances;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Formats;

namespace Issuant.Api.OpenId4Vci;

internal sealed record Transaction(Guid OfferId, Dialect Dialect, string? Format, long ExpiresAt) : IStatement
{
    public static string Kind => "transaction";
}

// OpenID4VCI §8 and §9.
internal sealed class CredentialEndpoint(
    CommandBus bus, WalletTokens tokens, Sender sender, Encryption encryption, FormatShelf formats, ProtocolSettings settings, PublicUrls urls, TimeProvider clock)
{
    public const int PollSeconds = 60;
    private const string Malformed = "invalid_credential_request";

    public async Task<IResult> PostAsync(HttpRequest request, bool atOldIssuer)
    {
        var read = await WalletCall.ReadAsync(request, sender, encryption, Malformed);
        if (read.Error is { } unreadable)
            return unreadable;

        var (call, dialect) = (read.Value, Dialects.Of(read.Value.Body, atOldIssuer));
        var format = Dialects.NamedFormat(call.Body);
        var (type, proofs) = (TypeOf(call, format), ProofsOf(call.Body, atOldIssuer ? urls.OldIssuer : urls.Issuer));
        if ((type.Error ?? proofs.Error) is { } error)
            return dialect.Spell(error, tokens);

        var signedAs = Dialects.SignedAs(format, atOldIssuer);
        var command = new CollectCredential(call.Token.OfferId, type.Value, format, signedAs, [.. proofs.Value.Select(proof => proof.Key)], [.. proofs.Value.Select(proof => proof.Spent).Distinct()]) { By = Actors.Wallet };
        var outcome = await bus.SendAsync(command, request.HttpContext.RequestAborted);
        return outcome.Refusal is { } refusal ? dialect.Spell(ProtocolError.AtCredential(refusal), tokens)
            : outcome.Value is { } signed ? Issued(call, dialect, signed)
            : Waiting(call, tokens.Seal(new Transaction(call.Token.OfferId, dialect, signedAs, long.MaxValue)));
    }

    public async Task<IResult> DeferredAsync(HttpRequest request)
    {
        var read = await WalletCall.ReadAsync(request, sender, encryption, Malformed);
        if (read.Error is { } unreadable)
            return unreadable;

        var call = read.Value;
        if (call.Body.Text("transaction_id") is not { } id)
            return new ProtocolError(Malformed, "transaction_id is required.");
        if (tokens.Open<Transaction>(id) is not { } transaction || transaction.OfferId != call.Token.OfferId)
            return new ProtocolError("invalid_transaction_id", "This transaction is unknown.");

        var outcome = await bus.SendAsync(new CollectDeferred(transaction.OfferId, transaction.Format) { By = Actors.Wallet }, request.HttpContext.RequestAborted);
        return outcome.Refusal is { } refusal ? ProtocolError.AtCredential(refusal)
            : outcome.Value is { } signed ? Issued(call, transaction.Dialect, signed)
            : transaction.Dialect.StillWaiting() ?? Waiting(call, id);
    }

    private IResult Issued(WalletCall call, Dialect dialect, SignedCredential signed)
    {
        var body = dialect.Issued(signed.Encoded, tokens);
        body["notification_id"] = tokens.Seal(new Notification(call.Token.OfferId, long.MaxValue));
        return call.Answer(body);
    }

    private static IResult Waiting(WalletCall call, string transactionId) =>
        call.Answer(new JsonObject { ["transaction_id"] = transactionId, ["interval"] = PollSeconds }, StatusCodes.Status202Accepted);

    private Step<string> TypeOf(WalletCall call, string? format) => (call.Body.Text("credential_configuration_id"), call.Body.Text("credential_identifier")) switch
    {
        _ when format is not null && formats.Find(format) is null => new ProtocolError("unsupported_credential_format", $"The formats are: {string.Join(", ", FormatShelf.Names)}."),
        _ when format is not null => Dialects.TypeNamedBy(call.Body, formats) ?? "",
        (null, null) or (not null, not null) => new ProtocolError(Malformed, "Send either credential_configuration_id or credential_identifier."),
        (_, { } identifier) => identifier == call.Token.Identifier ? identifier : new ProtocolError("unknown_credential_identifier", "The token response gave no such identifier."),
        ({ } id, _) => call.Token.Identifier is null ? id : new ProtocolError(Malformed, "Send the credential_identifier that the token response gave."),
    };

    private Step<List<(WalletKey Key, SpentProof Spent)>> ProofsOf(JsonObject body, string issuer)
    {
        if (Dialects.ProofsIn(body) is not { Count: > 0 } texts)
            return new ProtocolError("invalid_proof", "Send proofs of type jwt.");
        if (texts.Count > settings.BatchSize)
            return new ProtocolError(Malformed, $"This issuer takes at most {settings.BatchSize} proofs in a request.");

        var proofs = new List<(WalletKey, SpentProof)>();
        try
        {
            foreach (var proof in texts.Select(text => HolderProof.Verify(text.AsText() ?? "", issuer, clock.GetUtcNow())))
            {
                if (tokens.OpenNonce(proof.Nonce) is not { } expiry)
                    return new ProtocolError("invalid_nonce", "The nonce is not ours, or has expired. Fetch another.");
                proofs.Add((proof.Key, SpentIds.Until(proof.Id, expiry.ToUnixTimeSeconds())));
            }
        }
        catch (FormatException problem)
        {
            return new ProtocolError("invalid_proof", problem.Message);
        }

        return proofs;
    }
}
