using Issuant.Application.Ledgers;
using Issuant.Application.Storage;

namespace Issuant.Application.Issuances;

/// <summary>Lets a sealed statement be used once, across all nodes, where using it records no event.</summary>
internal sealed class SpentIds(Database database)
{
    /// <summary>Remembered a little past its life, for a node whose clock is behind.</summary>
    public static SpentProof Until(Guid id, long expiresAt) => new(id, DateTimeOffset.FromUnixTimeSeconds(expiresAt) + WalletTokens.NonceLifetime);

    public async Task<bool> IsSpentAsync(Guid id, CancellationToken cancellation) =>
        await database.Shared.QueryAsync("select from vault.spent_proofs where id = $1", [id], _ => true, cancellation) is [_];

    public async Task<bool> TrySpendAsync(Guid id, long expiresAt, CancellationToken cancellation) =>
        await database.Shared.ExecuteAsync("insert into vault.spent_proofs values ($1, $2) on conflict do nothing", [id, Until(id, expiresAt).ForgetAt], cancellation) == 1;
}
