using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Issuant.Application.Connectors.Odoo;

/// <param name="Relation">The model that a link or a list leads to.</param>
internal sealed record OdooField(string Type, string? Relation, bool IsStored, bool IsSearchable)
{
    public bool IsBoolean => Type is "boolean";

    public bool IsLink => Type is "many2one";

    public bool IsList => Type is "one2many" or "many2many";

    public bool IsFile => Type is "binary" or "image";
}

/// <summary>One term of an Odoo domain.</summary>
internal sealed record Condition(string Field, string Operator, object Value)
{
    public static Condition In(string field, IEnumerable<long> ids) => new(field, "in", ids.ToArray());

    public static Condition After(long id) => new("id", ">", id);

    public static Condition WrittenSince(DateTimeOffset time) =>
        new("write_date", ">=", time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture));
}

/// <summary>Every call that Issuant makes to Odoo. None of them writes, and all of them see archived rows.</summary>
internal sealed class OdooClient(OdooTransport transport)
{
    /// <summary>How many ids one call may name.</summary>
    public const int IdsPerCall = 2000;

    // Rows of one or two short fields are cheap, so that even a large registry needs few calls for them.
    private const int LightPageSize = 100_000;

    public static long IdOf(JsonElement row) => row.GetProperty("id").GetInt64();

    public async Task<Dictionary<string, OdooField>> FieldsAsync(string model, CancellationToken cancellation)
    {
        var arguments = new JsonObject { ["attributes"] = new JsonArray("type", "relation", "store", "searchable") };
        try
        {
            var fields = await transport.CallAsync(model, "fields_get", arguments, first: null, cancellation);
            if (fields.ValueKind is not JsonValueKind.Object)
                throw NotOdoos();

            return fields.EnumerateObject().ToDictionary(field => field.Name, field => Describe(field.Value));
        }
        catch (RegistryException problem) when (problem.ErrorName is "odoo.exceptions.UserError" or "builtins.KeyError")
        {
            // JSON-RPC has no error of its own for this.
            throw RegistryException.UnknownModel(model);
        }
    }

    public async Task<JsonElement[]> SearchAsync(
        string model,
        IEnumerable<Condition> conditions,
        IEnumerable<string> fields,
        string order,
        int limit,
        CancellationToken cancellation)
    {
        var domain = conditions.Select(term => new[] { term.Field, term.Operator, term.Value });
        var arguments = new JsonObject
        {
            ["domain"] = JsonSerializer.SerializeToNode(domain),
            ["fields"] = JsonSerializer.SerializeToNode(fields),
            ["order"] = order,
            ["limit"] = limit,
        };
        return RowsIn(await transport.CallAsync(model, "search_read", arguments, "domain", cancellation));
    }

    /// <summary>Pages by id, because paging by offset or by <c>write_date</c> skips rows.</summary>
    public async IAsyncEnumerable<JsonElement> SearchAllAsync(
        string model, Condition condition, string[] fields, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var after = 0L;
        while (true)
        {
            Condition[] conditions = [condition, Condition.After(after)];
            var page = await SearchAsync(model, conditions, fields, "id", LightPageSize, cancellation);
            foreach (var row in page)
                yield return row;
            if (page.Length < LightPageSize)
                yield break;

            after = IdOf(page[^1]);
        }
    }

    /// <summary>Those of the rows that exist and are not hidden from the account.</summary>
    public async Task<List<JsonElement>> FindAsync(
        string model, IEnumerable<long> ids, IReadOnlyList<string> fields, CancellationToken cancellation)
    {
        List<JsonElement> rows = [];
        foreach (var some in ids.Distinct().Chunk(IdsPerCall))
        {
            var found = await SearchAsync(model, [Condition.In("id", some)], fields, "id", some.Length, cancellation);
            rows.AddRange(found);
        }

        return rows;
    }

    /// <summary>Leaves out a deleted row, and fails with a missing right if any row is hidden.</summary>
    /// <param name="field">A stored field. Asked for the id alone, Odoo echoes deleted ones.</param>
    public async Task<JsonElement[]> ReadAsync(
        string model, IEnumerable<long> ids, string field, CancellationToken cancellation)
    {
        var arguments = new JsonObject
        {
            ["ids"] = JsonSerializer.SerializeToNode(ids),
            ["fields"] = new JsonArray(field),
        };
        return RowsIn(await transport.CallAsync(model, "read", arguments, "ids", cancellation));
    }

    private static OdooField Describe(JsonElement field)
    {
        var relation = OdooAnswer.Member(field, "relation");
        return new(
            OdooAnswer.Member(field, "type").ToString(),
            relation.ValueKind is JsonValueKind.String ? relation.GetString() : null,
            IsStored: OdooAnswer.Member(field, "store").ValueKind is not JsonValueKind.False,
            IsSearchable: OdooAnswer.Member(field, "searchable").ValueKind is not JsonValueKind.False);
    }

    // An answer of another form must never pass for an empty list, which would mean that rows were deleted.
    private static JsonElement[] RowsIn(JsonElement result)
    {
        JsonElement[] rows = result.ValueKind is JsonValueKind.Array ? [.. result.EnumerateArray()] : throw NotOdoos();
        var haveIds = rows.All(row => OdooAnswer.Member(row, "id").ValueKind is JsonValueKind.Number);
        return haveIds ? rows : throw NotOdoos();
    }

    private static RegistryException NotOdoos() => RegistryException.Outage("the answer is not Odoo's");
}
