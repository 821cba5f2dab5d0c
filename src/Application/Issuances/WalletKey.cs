using Issuant.Formats.Jose;

namespace Issuant.Application.Issuances;

/// <summary>A key that a wallet has proved it holds.</summary>
/// <param name="Kid">The proof's <c>kid</c>, exactly as sent. Null if the proof held the key as a <c>jwk</c>.</param>
internal sealed record WalletKey(PublicJwk Key, string? Kid);
