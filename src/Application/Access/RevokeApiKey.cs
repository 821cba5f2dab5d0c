using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Application.Access;

internal sealed record RevokeApiKey(Guid Id) : Command<ApiKey>;

internal sealed class RevokeApiKeyHandler(Ledger ledger) : IHandler<RevokeApiKey, ApiKey>
{
    public Task<Outcome<ApiKey>> HandleAsync(RevokeApiKey command, CancellationToken cancellation) =>
        ledger.DecideAsync<ApiKey>(command.By, Locator.None, (dossier, change) =>
        {
            if (!dossier.Catalogue.ApiKeys.TryGetValue(command.Id, out var key))
                return Refusal.NotFound("API key");
            if (key.Revoked is not null)
                return new Refusal(RefusalCode.AlreadyRevoked, "The API key is already revoked.");

            change.Append(new ApiKeyRevoked(key.Id, change.Stamp));
            return key with { Revoked = change.Stamp };
        }, cancellation);
}
