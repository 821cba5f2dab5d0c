using System.Buffers.Text;
using System.Text.Json;
using Issuant.Application.Vault;
using Issuant.Domain;

namespace Issuant.Application.Issuances;

/// <param name="Identifier">The <c>credential_identifier</c>, if the token response named one.</param>
internal sealed record AccessToken(Guid OfferId, long ExpiresAt, string? Identifier);

/// <summary>Access tokens and nonces are sealed statements, so any node can check them and none is stored.</summary>
internal sealed class WalletTokens(ServiceKeys keys, TimeProvider clock)
{
    public static readonly TimeSpan NonceLifetime = TimeSpan.FromMinutes(5);
    private const int MaxLength = 1024;

    public string Seal(AccessToken token) => Seal(token, "access-token");

    public AccessToken? OpenAccessToken(string text) =>
        Open<AccessToken>(text, "access-token") is { } token && clock.GetUtcNow().ToUnixTimeSeconds() < token.ExpiresAt ? token : null;

    public string NewNonce() => Seal((clock.GetUtcNow() + NonceLifetime).ToUnixTimeSeconds(), "nonce");

    /// <summary>When the nonce expires, or null if it has or is not ours.</summary>
    public DateTimeOffset? OpenNonce(string text) =>
        DateTimeOffset.FromUnixTimeSeconds(Open<long>(text, "nonce")) is var expiresAt && clock.GetUtcNow() < expiresAt ? expiresAt : null;

    private string Seal<T>(T statement, string kind) =>
        Base64Url.EncodeToString(keys.Tokens.SealBytes(JsonSerializer.SerializeToUtf8Bytes(statement, StoredJson.Options), kind));

    private T? Open<T>(string text, string kind) =>
        text.Length <= MaxLength && Base64Url.IsValid(text) && keys.Tokens.TryOpen(Base64Url.DecodeFromChars(text), kind) is { } json
            ? JsonSerializer.Deserialize<T>(json, StoredJson.Options)
            : default;
}
