using System.Runtime.CompilerServices;
using System.Text.Json;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;
using Npgsql;

namespace Issuant.Application.Connectors.Stores;

/// <summary>The rows that the connector has read. Only the node whose turn it is adds or changes them.</summary>
internal sealed class RowStore(Database database, ServiceKeys keys)
{
    private const string Select = "select lookup, content, end_gate = 'Approved' from vault.registry_rows";

    // A gate keeps what an operator or a pass made of it, for as long as the row needs one.
    private const string Upsert = """
        insert into vault.registry_rows as old
          (lookup, model, state, record_lookup, person_lookup, end_gate, offer_gate, offers, offer_group, content)
        select * from unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)
          as new(lookup, model, state, record_lookup, person_lookup)
        where not exists (select from vault.erased where lookup = new.person_lookup)
        on conflict (lookup) do update set
          state = excluded.state, record_lookup = excluded.record_lookup, person_lookup = excluded.person_lookup,
          offers = excluded.offers, offer_group = excluded.offer_group, content = excluded.content,
          end_gate = case when excluded.end_gate is not null then coalesce(old.end_gate, excluded.end_gate) end,
          offer_gate = case when excluded.offer_gate is not null then coalesce(old.offer_gate, excluded.offer_gate) end
        """;

    public Guid LookupOf(RegistryRow row) => Lookup(row.Model, row.Id);

    public Guid GroupOf(string model, string? program, string? cycle) =>
        keys.Lookups.MacAsId($"registry-group\0{model}\0{program}\0{cycle}");

    public Task<List<RegistryRow>> FindAsync(string model, IEnumerable<long> ids, CancellationToken cancellation) =>
        WithAnyAsync("lookup", ids.Select(id => Lookup(model, id)), cancellation);

    public Task<List<RegistryRow>> FindAsync(IEnumerable<Guid> lookups, CancellationToken cancellation) =>
        WithAnyAsync("lookup", lookups, cancellation);

    public Task<List<RegistryRow>> WithKeysAsync(
        string model, IEnumerable<string> recordKeys, CancellationToken cancellation) =>
        WithAnyAsync("record_lookup", recordKeys.Select(key => keys.RecordLookup(model, key)), cancellation);

    public Task<List<RegistryRow>> OfPeopleAsync(IEnumerable<string> people, CancellationToken cancellation) =>
        WithAnyAsync("person_lookup", people.Select(keys.PersonLookup), cancellation);

    public IAsyncEnumerable<List<RegistryRow>> AllAsync(string model, int pageSize, CancellationToken cancellation) =>
        PagesAsync("model = $3", model, pageSize, cancellation);

    public IAsyncEnumerable<List<RegistryRow>> ApprovedToEndAsync(
        string model, int pageSize, CancellationToken cancellation) =>
        PagesAsync("model = $3 and end_gate = 'Approved'", model, pageSize, cancellation);

    /// <summary>Rows that need a person's attention, in no meaningful order.</summary>
    public Task<List<RegistryRow>> ListAsync(RowState state, Guid? after, int count, CancellationToken cancellation) =>
        PageAsync("state <> 'Stored' and state = $3", state.ToString(), after ?? Guid.Empty, count, cancellation);

    public async Task<Dictionary<RowState, int>> CountListedAsync(CancellationToken cancellation)
    {
        var counts = await database.Shared.QueryAsync(
            "select state, count(*)::int from vault.registry_rows where state <> 'Stored' group by state",
            [],
            row => (Enum.Parse<RowState>(row.GetString(0)), row.GetInt32(1)),
            cancellation);
        return counts.ToDictionary();
    }

    public async Task SaveAsync(IReadOnlyList<RegistryRow> rows, CancellationToken cancellation)
    {
        if (rows is [])
            return;

        T[] Column<T>(Func<RegistryRow, T> value) => [.. rows.Select(value)];
        await using var batch = database.Ledger.CreateBatch();

        // An erasure takes this lock alone, so no row of its person can slip in behind it.
        batch.BatchCommands.Add(new($"select pg_advisory_xact_lock_shared({AdvisoryLocks.Commits})"));
        batch.BatchCommands.Add(Sql.Statement(
            Upsert,
            Column(LookupOf),
            Column(row => row.Model),
            Column(row => row.State.ToString()),
            Column(row => row.Key is null ? (Guid?)null : keys.RecordLookup(row.Model, row.Key)),
            Column(row => row.Person is null ? (Guid?)null : keys.PersonLookup(row.Person)),
            Column(row => row.IsEnding ? nameof(Gate.Pending) : null),
            Column(row => row.Withheld is null ? null : nameof(Gate.Pending)),
            Column(row => row.Withheld?.Count),
            Column(row => row.Withheld?.Group),
            Column(Seal)));
        await batch.ExecuteNonQueryAsync(cancellation);
    }

    public async Task ForgetAsync(IReadOnlyList<RegistryRow> rows, CancellationToken cancellation)
    {
        if (rows is [])
            return;

        var lookups = rows.Select(LookupOf).ToArray();
        await database.Ledger.ExecuteAsync(
            "delete from vault.registry_rows where lookup = any($1)", [lookups], cancellation);
    }

    private Guid Lookup(string model, long id) => keys.Lookups.MacAsId($"registry-row\0{model}\0{id}");

    private async Task<List<RegistryRow>> WithAnyAsync(
        string column, IEnumerable<Guid> lookups, CancellationToken cancellation)
    {
        var wanted = lookups.ToArray();
        if (wanted is [])
            return [];

        return await database.Ledger.QueryAsync($"{Select} where {column} = any($1)", [wanted], Open, cancellation);
    }

    private async IAsyncEnumerable<List<RegistryRow>> PagesAsync(
        string filter, string value, int pageSize, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var after = Guid.Empty;
        while (await PageAsync(filter, value, after, pageSize, cancellation) is [.., var last] page)
        {
            yield return page;
            after = LookupOf(last);
        }
    }

    private Task<List<RegistryRow>> PageAsync(
        string filter, string value, Guid after, int count, CancellationToken cancellation) =>
        database.Shared.QueryAsync(
            $"{Select} where lookup > $1 and {filter} order by lookup limit $2",
            [after, count, value],
            Open,
            cancellation);

    private string Seal(RegistryRow row)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(row, StoredJson.Options);
        return keys.Tokens.Seal(json, $"registry-row/{LookupOf(row)}").Base64;
    }

    private RegistryRow Open(NpgsqlDataReader stored)
    {
        var json = keys.Tokens.Open(new Sealed(stored.GetString(1)), $"registry-row/{stored.GetGuid(0)}");
        var row = JsonSerializer.Deserialize<RegistryRow>(json, StoredJson.Options)!;
        return row with { MayEnd = !stored.IsDBNull(2) && stored.GetBoolean(2) };
    }
}
