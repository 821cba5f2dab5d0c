using System.Text.Json;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;
using Npgsql;

namespace Issuant.Application.Connectors.Stores;

internal sealed record PassOptions(bool Full = false, bool DryRun = false, bool AcceptsDatabase = false);

/// <param name="Report">Null until the pass has ended.</param>
internal sealed record PassRequest(Guid Id, PassOptions Options, PassReport? Report);

/// <summary>Carries a wish for a pass from any node to the one whose turn it is, and the report back.</summary>
internal sealed class PassRequests(Database database, ServiceKeys keys)
{
    private const string Columns = "id, is_full, is_dry_run, accepts_database, report";
    private const string Select = $"select {Columns} from vault.registry_requests";

    /// <summary>Joins an equal request that has not started, so that only a few can ever wait.</summary>
    public async Task<Guid> AddAsync(PassOptions options, CancellationToken cancellation)
    {
        var ids = await database.Shared.QueryAsync(
            """
            insert into vault.registry_requests (id, is_full, is_dry_run, accepts_database) values ($1, $2, $3, $4)
            on conflict (is_full, is_dry_run, accepts_database) where not started do update set started = false
            returning id
            """,
            [Guid.NewGuid(), options.Full, options.DryRun, options.AcceptsDatabase],
            row => row.GetGuid(0),
            cancellation);
        return ids[0];
    }

    public async Task<PassRequest?> FindAsync(Guid id, CancellationToken cancellation)
    {
        var found = await QueryAsync($"{Select} where id = $1", [id], cancellation);
        return found.FirstOrDefault();
    }

    public async Task<bool> IsAnyOpenAsync(CancellationToken cancellation) =>
        await QueryAsync($"{Select} where report is null", [], cancellation) is not [];

    /// <summary>The oldest open request, which may be one that a dead node had started.</summary>
    public async Task<PassRequest?> StartNextAsync(CancellationToken cancellation)
    {
        var started = await QueryAsync(
            $"""
            update vault.registry_requests set started = true
            where id = (select id from vault.registry_requests where report is null order by asked_at limit 1)
            returning {Columns}
            """,
            [],
            cancellation);
        return started.FirstOrDefault();
    }

    public Task FinishAsync(Guid id, PassReport report, CancellationToken cancellation)
    {
        var content = keys.Tokens.Seal(JsonSerializer.SerializeToUtf8Bytes(report, StoredJson.Options), Context(id));
        return database.Shared.ExecuteAsync(
            "update vault.registry_requests set report = $2, forget_at = now() + interval '10 minutes' where id = $1",
            [id, content.Base64],
            cancellation);
    }

    private static string Context(Guid id) => $"registry-request/{id}";

    private Task<List<PassRequest>> QueryAsync(string sql, object[] values, CancellationToken cancellation) =>
        database.Shared.QueryAsync(sql, values, Read, cancellation);

    private PassRequest Read(NpgsqlDataReader row)
    {
        var id = row.GetGuid(0);
        var options = new PassOptions(row.GetBoolean(1), row.GetBoolean(2), row.GetBoolean(3));
        if (row.IsDBNull(4))
            return new(id, options, null);

        var json = keys.Tokens.Open(new Sealed(row.GetString(4)), Context(id));
        return new(id, options, JsonSerializer.Deserialize<PassReport>(json, StoredJson.Options));
    }
}
