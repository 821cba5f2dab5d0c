using Issuant.Application.Storage;

namespace Issuant.Application.Connectors.Stores;

/// <summary>The withheld offers of one model, programme and cycle.</summary>
internal sealed record OfferGroup(Guid Id, string Model, string? Program, string? Cycle, int Offers, bool IsPassedOver);

internal sealed record Waiting(int Deletions, int Supersessions, int Offers)
{
    public int Endings => Deletions + Supersessions;
}

/// <summary>A row whose withheld offers may now be made.</summary>
internal sealed record ApprovedOffer(Guid Lookup, Guid? RecordId);

/// <summary>
/// Holds back what would end many credentials or send many messages, until an operator has seen the count.
/// </summary>
internal sealed class GateStore(Database database, RowStore rows)
{
    /// <summary>This many endings, or first offers, go ahead in one pass with nobody's approval.</summary>
    public const int MostUnapproved = 100;

    public static Gate GateFor(int count) => count > MostUnapproved ? Gate.Waiting : Gate.Approved;

    /// <summary>Counts the endings that a pass has found, and approves them or lets them wait.</summary>
    public async Task SettleEndingsAsync(CancellationToken cancellation)
    {
        const string Pending = "end_gate = 'Pending'";
        var count = await NumberAsync(
            $"select count(*)::int from vault.registry_rows where {Pending}", [], cancellation);
        if (count > 0)
        {
            await database.Shared.ExecuteAsync(
                $"update vault.registry_rows set end_gate = $1 where {Pending}",
                [GateFor(count).ToString()],
                cancellation);
        }
    }

    /// <summary>Does the same for the offers of the models whose first pass is whole.</summary>
    public async Task SettleOffersAsync(string[] models, CancellationToken cancellation)
    {
        const string Pending = "offer_gate = 'Pending' and model = any($1)";
        var count = await NumberAsync(
            $"select coalesce(sum(offers), 0)::int from vault.registry_rows where {Pending}", [models], cancellation);
        await SlowUpdateAsync(
            $"update vault.registry_rows set offer_gate = $2 where {Pending}",
            [models, GateFor(count).ToString()],
            cancellation);
    }

    public async Task<Waiting> WaitingAsync(CancellationToken cancellation)
    {
        var counts = await database.Shared.QueryAsync(
            """
            select count(*) filter (where state = 'Deleted')::int, count(*) filter (where state = 'Superseding')::int,
              (select coalesce(sum(offers), 0)::int from vault.registry_rows where offer_gate = 'Waiting')
            from vault.registry_rows where end_gate = 'Waiting'
            """,
            [],
            row => new Waiting(row.GetInt32(0), row.GetInt32(1), row.GetInt32(2)),
            cancellation);
        return counts[0];
    }

    public async Task<OfferGroup[]> OfferGroupsAsync(CancellationToken cancellation)
    {
        var counts = await database.Shared.QueryAsync(
            """
            select min(lookup::text)::uuid, sum(offers)::int, bool_and(offer_gate = 'PassedOver')
            from vault.registry_rows
            where offer_gate in ('Waiting', 'PassedOver') group by offer_group having sum(offers) > 0
            """,
            [],
            row => (AnyRow: row.GetGuid(0), Offers: row.GetInt32(1), IsPassedOver: row.GetBoolean(2)),
            cancellation);
        var named = await rows.FindAsync(counts.Select(count => count.AnyRow), cancellation);

        var groups =
            from count in counts
            join row in named on count.AnyRow equals rows.LookupOf(row)
            let withheld = row.Withheld
            where withheld is not null
            orderby withheld.Program, withheld.Cycle, row.Model
            select new OfferGroup(
                withheld.Group, row.Model, withheld.Program, withheld.Cycle, count.Offers, count.IsPassedOver);
        return [.. groups];
    }

    public Task ApproveEndingsAsync(CancellationToken cancellation) =>
        SlowUpdateAsync(
            "update vault.registry_rows set end_gate = 'Approved' where end_gate = 'Waiting'", [], cancellation);

    /// <summary>The groups that are not chosen are passed over.</summary>
    public Task ChooseOffersAsync(Guid[] chosen, CancellationToken cancellation) => SlowUpdateAsync(
        """
        update vault.registry_rows
        set offer_gate = case when offer_group = any($1) then 'Approved' else 'PassedOver' end
        where offer_gate = 'Waiting' or (offer_gate = 'PassedOver' and offer_group = any($1))
        """,
        [chosen],
        cancellation);

    public Task<List<ApprovedOffer>> ApprovedOffersAsync(
        string[] models, int count, CancellationToken cancellation) => database.Shared.QueryAsync(
        """
        select lookup, (select id from vault.records where lookup = approved.record_lookup)
        from vault.registry_rows approved where offer_gate = 'Approved' and model = any($1) limit $2
        """,
        [models, count],
        row => new ApprovedOffer(row.GetGuid(0), row.IsDBNull(1) ? null : row.GetGuid(1)),
        cancellation);

    private async Task<int> NumberAsync(string sql, object[] values, CancellationToken cancellation) =>
        (await database.Shared.QueryAsync(sql, values, row => row.GetInt32(0), cancellation))[0];

    // It may touch every row of a registry.
    private async Task SlowUpdateAsync(string sql, object[] values, CancellationToken cancellation) =>
        await database.Shared.QueryAsync(sql, values, _ => true, cancellation, slow: true);
}
