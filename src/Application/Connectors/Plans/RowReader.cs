using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Connectors.Odoo;

namespace Issuant.Application.Connectors.Plans;

/// <param name="Record">The row as it would be posted. Null if the registry failed to give it.</param>
internal sealed record ReadRow(long Id, JsonObject? Record, string? Failure = null);

/// <summary>Reads a followed model's rows, with the rows that they link to inside them.</summary>
internal sealed class RowReader(OdooClient odoo)
{
    public const int PageSize = 500;

    /// <summary>The next rows by id. There are more if it gives a whole page.</summary>
    public async Task<ReadRow[]> PageAsync(Source source, long after, CancellationToken cancellation)
    {
        Condition[] next = [Condition.After(after)];
        try
        {
            return await ReadAsync(source, next, "id", PageSize, cancellation);
        }
        catch (RegistryException problem) when (!problem.StopsEverything)
        {
            await EnsureReadableAsync(source, cancellation);
            var ids = await odoo.SearchAsync(source.Model, next, ["id"], "id", PageSize, cancellation);
            return await IsolateAsync(source, [.. ids.Select(OdooClient.IdOf)], cancellation);
        }
    }

    /// <summary>Leaves out rows that are deleted or hidden.</summary>
    public async Task<ReadRow[]> RowsAsync(Source source, long[] ids, CancellationToken cancellation)
    {
        try
        {
            return await ReadAsync(source, [Condition.In("id", ids)], "id", ids.Length, cancellation);
        }
        catch (RegistryException problem) when (!problem.StopsEverything)
        {
            await EnsureReadableAsync(source, cancellation);
            return await IsolateAsync(source, ids, cancellation);
        }
    }

    /// <summary>If neither the first row nor the last can be read, the fault is the model's and not a row's.</summary>
    public async Task EnsureReadableAsync(Source source, CancellationToken cancellation)
    {
        try
        {
            await ReadAsync(source, [], "id", limit: 1, cancellation);
        }
        catch (RegistryException problem) when (!problem.StopsEverything)
        {
            await ReadAsync(source, [], "id desc", limit: 1, cancellation);
        }
    }

    // One row whose computed field fails takes the whole call with it.
    private async Task<ReadRow[]> IsolateAsync(Source source, long[] ids, CancellationToken cancellation)
    {
        List<ReadRow> rows = [];
        foreach (var half in ids.Chunk(Math.Max(1, (ids.Length + 1) / 2)))
        {
            try
            {
                rows.AddRange(await ReadAsync(source, [Condition.In("id", half)], "id", half.Length, cancellation));
            }
            catch (RegistryException problem) when (!problem.StopsEverything)
            {
                if (half is [var id])
                    rows.Add(new(id, null, problem.Message));
                else
                    rows.AddRange(await IsolateAsync(source, half, cancellation));
            }
        }

        return [.. rows];
    }

    private async Task<ReadRow[]> ReadAsync(
        Source source, Condition[] conditions, string order, int limit, CancellationToken cancellation)
    {
        var rows = await odoo.SearchAsync(source.Model, conditions, source.FieldNames, order, limit, cancellation);
        var table = await WithLinkedAsync(source, rows, cancellation);
        return [.. rows.Select(row => new ReadRow(OdooClient.IdOf(row), table.Nest(row)))];
    }

    private async Task<LinkedRows> WithLinkedAsync(
        Source source, IReadOnlyList<JsonElement> rows, CancellationToken cancellation)
    {
        var linked = new Dictionary<string, LinkedRows>();
        foreach (var (name, target) in source.Links)
        {
            var ids = rows.SelectMany(row => LinkedRows.IdsIn(OdooAnswer.Member(row, name), source.Fields[name]));
            var found = await odoo.FindAsync(target.Model, ids, target.FieldNames, cancellation);
            linked[name] = await WithLinkedAsync(target, found, cancellation);
        }

        return new(source, rows, linked);
    }
}
