using System.Buffers.Text;
using System.Text.Json;
using Issuant.Application.Vault;
using Issuant.Domain;

namespace Issuant.Application.Issuances;

/// <summary>Something that a wallet is handed, and later hands back.</summary>
internal interface IStatement
{
    /// <summary>Stops one kind passing for another.</summary>
    static abstract string Kind { get; }

    long ExpiresAt { get; }
}

/// <param name="Identifier">The <c>credential_identifier</c>, if the token response named one.</param>
/// <param name="Jkt">The thumbprint of the DPoP key that it is bound to.</param>
internal sealed record AccessToken(Guid OfferId, long ExpiresAt, string? Identifier, string? Jkt = null) : IStatement
{
    public static string Kind => "access-token";
}

/// <summary>Tokens, codes and nonces are sealed statements, so any node can check them and none is stored.</summary>
internal sealed class WalletTokens(ServiceKeys keys, TimeProvider clock)
{
    public static readonly TimeSpan NonceLifetime = TimeSpan.FromMinutes(5);
    private const int MaxLength = 16 * 1024;

    public long In(TimeSpan time) => (clock.GetUtcNow() + time).ToUnixTimeSeconds();

    public string Seal<T>(T statement)
        where T : IStatement => Seal(statement, T.Kind);

    /// <summary>Null if it is not ours, is of another kind, or has expired.</summary>
    public T? Open<T>(string? text)
        where T : class, IStatement => Open<T>(text ?? "", T.Kind) is { } statement && In(TimeSpan.Zero) < statement.ExpiresAt ? statement : null;

    public string NewNonce(string kind = "nonce") => Seal(In(NonceLifetime), kind);

    /// <summary>When the nonce expires, or null if it has or is not ours.</summary>
    public DateTimeOffset? OpenNonce(string text, string kind = "nonce") =>
        DateTimeOffset.FromUnixTimeSeconds(Open<long>(text, kind)) is var expiresAt && clock.GetUtcNow() < expiresAt ? expiresAt : null;

    private string Seal<T>(T statement, string kind) =>
        Base64Url.EncodeToString(keys.Tokens.SealBytes(JsonSerializer.SerializeToUtf8Bytes(statement, StoredJson.Options), kind));

    private T? Open<T>(string text, string kind) =>
        text.Length <= MaxLength && Base64Url.IsValid(text) && keys.Tokens.TryOpen(Base64Url.DecodeFromChars(text), kind) is { } json
            ? JsonSerializer.Deserialize<T>(json, StoredJson.Options)
            : default;
}
