using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Domain;

namespace Issuant.Application.Records;

/// <summary>Finds and assesses the record that an operator names by a credential type and its key.</summary>
internal sealed class RecordOrders(Ledger ledger, CatalogueCache catalogues, Assessor assessor, ServiceKeys keys)
{
    public async Task<Outcome<T>> DecideAsync<T>(
        string by, string typeCode, string recordKey, Func<OpenFile, Assessment, Change, Task<Outcome<T>>> decide, CancellationToken cancellation)
    {
        if (!catalogues.Latest.Types.TryGetValue(typeCode, out var type))
            return catalogues.Latest.UnknownType(typeCode);

        var model = catalogues.Latest.ModelOf(type);
        return await ledger.DecideAsync(by, new Locator(RecordLookup: keys.RecordLookup(model, recordKey.Trim())), async (dossier, change) =>
            dossier.Found is { File.Record.Withdrawn: false } found
                ? await decide(found, await assessor.AssessAsync(dossier.Catalogue, dossier.Catalogue.Types[typeCode].Current, found, cancellation), change)
                : Refusal.NotFound($"{model} record"), cancellation);
    }
}
