using Issuant.Application.Connectors.Odoo;

namespace Issuant.Application.Connectors.Plans;

/// <summary>Why a search left rows out. One that is in neither set is there after all.</summary>
internal sealed class AbsentRows
{
    public HashSet<long> Hidden { get; } = [];

    public HashSet<long> Deleted { get; } = [];

    public static async Task<AbsentRows> AskAsync(
        OdooClient odoo, Source source, long[] ids, CancellationToken cancellation)
    {
        var absent = new AbsentRows();
        if (ids is not [])
            await absent.SortAsync(odoo, source, ids, cancellation);

        return absent;
    }

    // One hidden row fails the whole call, so the rows are halved until it stands alone.
    private async Task SortAsync(OdooClient odoo, Source source, long[] ids, CancellationToken cancellation)
    {
        try
        {
            var present = await odoo.ReadAsync(source.Model, ids, source.StoredField, cancellation);
            Deleted.UnionWith(ids.Except(present.Select(OdooClient.IdOf)));
        }
        catch (RegistryException problem) when (IsAboutOneRow(problem))
        {
            if (ids is [var id])
            {
                var kind = problem.Fault is RegistryFault.MissingRight ? Hidden : Deleted;
                kind.Add(id);
                return;
            }

            foreach (var half in ids.Chunk((ids.Length + 1) / 2))
                await SortAsync(odoo, source, half, cancellation);
        }
    }

    private static bool IsAboutOneRow(RegistryException problem) =>
        problem.Fault is RegistryFault.MissingRight || problem.ErrorName is "odoo.exceptions.MissingError";
}
