using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain.Catalogues;

namespace Issuant.Application.Access;

internal sealed record CreateApiKey(string Name, Role Role) : Command<CreatedApiKey>;

internal sealed record CreatedApiKey(ApiKey ApiKey, string Key);

internal sealed class CreateApiKeyValidator : AbstractValidator<CreateApiKey>
{
    public CreateApiKeyValidator() => RuleFor(command => command.Name).RequiredText(100);
}

internal sealed class CreateApiKeyHandler(Ledger ledger) : IHandler<CreateApiKey, CreatedApiKey>
{
    public Task<Outcome<CreatedApiKey>> HandleAsync(CreateApiKey command, CancellationToken cancellation) =>
        ledger.DecideAsync<CreatedApiKey>(command.By, Locator.None, (dossier, change) =>
        {
            var key = ApiKeys.Generate();
            var created = new ApiKeyCreated(change.NewId(), command.Name.Trim(), command.Role, ApiKeys.Hash(key), change.Stamp);
            change.Append(created);
            return new CreatedApiKey(dossier.Catalogue.Evolve(created).ApiKeys[created.KeyId], key);
        }, cancellation);
}
