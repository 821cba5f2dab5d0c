using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;
using Marten;

namespace Issuant.Application.Types;

/// <summary>Whether anything rests on a model's name, so that giving it another meaning would lose records.</summary>
internal sealed class ModelUse(IDocumentStore store)
{
    public async Task<bool> HasRecordsAsync(string model, CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        return await session.Query<RegistryRecord>().AnyAsync(record => record.Model == model, cancellation);
    }

    public async Task<bool> IsTakenAsync(string name, Catalogue catalogue, CancellationToken cancellation) =>
        catalogue.Models.ContainsKey(name)
        || catalogue.Aliases.ContainsKey(name)
        || catalogue.TypesOf(name).Any()
        || await HasRecordsAsync(name, cancellation);

    public async Task<bool> MayBeAliasAsync(
        string alias, string model, Catalogue catalogue, CancellationToken cancellation) =>
        catalogue.Resolve(alias) == model || !await IsTakenAsync(alias, catalogue, cancellation);
}
