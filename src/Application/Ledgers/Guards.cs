using Issuant.Application.Storage;
using Npgsql;

namespace Issuant.Application.Ledgers;

/// <summary>
/// Writes the vault's side of a batch of changes, and finds those that another commit has overtaken. Each statement
/// returns the ids that it won, and holds their rows until the transaction ends.
/// </summary>
internal static class Guards
{
    public static async Task<Dictionary<Change, CommitResult>> TakeAsync(NpgsqlTransaction transaction, IReadOnlyList<Change> changes)
    {
        await using var batch = new NpgsqlBatch(transaction.Connection, transaction);
        var mode = changes.Any(change => change.IsExclusive) ? "" : "_shared";
        batch.BatchCommands.Add(new($"select pg_advisory_xact_lock{mode}({AdvisoryLocks.Commits})"));
        batch.BatchCommands.Add(new(DossierReader.CatalogueVersion));
        foreach (var statement in Statements(changes))
            batch.BatchCommands.Add(statement);

        await using var rows = await batch.ExecuteReaderAsync();
        await rows.NextResultAsync();
        await rows.ReadAsync();
        var (catalogueVersion, won) = (rows.GetInt64(0), new HashSet<Guid>());
        while (await rows.NextResultAsync())
        {
            while (await rows.ReadAsync())
                won.Add(rows.GetGuid(0));
        }

        return changes.Select(change => (change, result: Judge(change, catalogueVersion, won)))
            .Where(judged => judged.result is not CommitResult.Committed).ToDictionary();
    }

    private static CommitResult Judge(Change change, long catalogueVersion, HashSet<Guid> won)
    {
        bool Lost(Guid? id) => id is { } wanted && !won.Contains(wanted);

        if (change.Proofs.Any(proof => Lost(proof.Id)))
            return CommitResult.ProofSpent;

        var overtaken = change.Read.Catalogue.Version != catalogueVersion || Lost(change.Read.Found?.File.Record.Id)
            || Lost(change.NewPerson?.Id) || Lost(change.NewProfile?.PersonId) || Lost(change.NewRecord?.Id) || Lost(change.LiftsErasure)
            || Lost(change.CopiesProfileOf?.Id) || Lost(change.Erasure?.PersonId) || change.Erasure?.Files.Any(found => Lost(found.File.Record.Id)) is true;
        return overtaken ? CommitResult.Overtaken : CommitResult.Committed;
    }

    // Rows go in key order, so that two nodes take them in the same order.
    private static IEnumerable<NpgsqlBatchCommand> Statements(IReadOnlyList<Change> changes) =>
    [
        .. ForEach(
            changes.Select(change => change.NewPerson), person => person.Lookup,
            """
            insert into vault.people select * from unnest($1, $2, $3, $4, $5, $6, $7) as new(id, lookup)
            where not exists (select from vault.erased where lookup = new.lookup) on conflict do nothing returning id
            """,
            rows =>
            [
                rows.Of(p => p.Id), rows.Of(p => p.Lookup), rows.Of(p => p.DidLookup), rows.Of(p => p.WrappedKey.Base64), rows.Of(p => p.Profile.Base64),
                rows.Of(p => p.Contacts.Mobile), rows.Of(p => p.Contacts.Email),
            ]),
        .. ForEach(
            changes.Select(change => change.NewProfile), profile => profile.PersonId,
            """
            update vault.people p set profile = new.profile, mobile_lookup = new.mobile, email_lookup = new.email, revision = p.revision + 1
            from unnest($1, $2, $3, $4, $5) as new(id, revision, profile, mobile, email) where p.id = new.id and p.revision = new.revision returning p.id
            """,
            rows => [rows.Of(p => p.PersonId), rows.Of(p => p.Revision), rows.Of(p => p.Profile.Base64), rows.Of(p => p.Contacts.Mobile), rows.Of(p => p.Contacts.Email)]),
        .. ForEach(
            changes.Select(change => change.CopiesProfileOf), person => person.Id,
            """
            select p.id from unnest($1, $2) as seen(id, revision)
            join vault.people p on p.id = seen.id and p.revision = seen.revision for share of p
            """,
            rows => [rows.Of(p => p.Id), rows.Of(p => p.Revision)]),
        .. ForEach(
            changes.Select(change => change.Read.Found is { } found ? new { found.File.Record.Id, found.Revision, Yields = change.NewRecord is not null } : null),
            record => record.Id,
            """
            update vault.records r set revision = r.revision + 1, lookup = case when seen.yields then null else r.lookup end
            from unnest($1, $2, $3) as seen(id, revision, yields) where r.id = seen.id and r.revision = seen.revision returning r.id
            """,
            rows => [rows.Of(r => r.Id), rows.Of(r => r.Revision), rows.Of(r => r.Yields)]),
        .. ForEach(
            changes.Select(change => change.NewRecord), record => record.Lookup,
            """
            insert into vault.records select * from unnest($1, $2, $3) as new(id, lookup, person_id)
            where exists (select from vault.people where id = new.person_id) on conflict do nothing returning id
            """,
            rows => [rows.Of(r => r.Id), rows.Of(r => r.Lookup), rows.Of(r => r.PersonId)]),
        .. ForEach(
            changes.SelectMany(change => change.Proofs), proof => proof.Id,
            "insert into vault.spent_proofs select * from unnest($1, $2) on conflict do nothing returning id",
            rows => [rows.Of(p => p.Id), rows.Of(p => p.ForgetAt)]),
        .. changes.Select(change => change.Erasure).OfType<Erasure>().SelectMany(Erase),
        .. changes.Select(change => change.LiftsErasure).OfType<Guid>().Select(lookup => Sql.Statement("delete from vault.erased where lookup = $1 returning lookup", lookup)),
    ];

    // A record that changed or arrived since it was read is left standing, and then so is the person.
    private static NpgsqlBatchCommand[] Erase(Erasure erasure) =>
    [
        Sql.Statement(
            "delete from vault.records r using unnest($1, $2) as seen(id, revision) where r.id = seen.id and r.revision = seen.revision returning r.id",
            erasure.Files.Select(found => found.File.Record.Id).ToArray(), erasure.Files.Select(found => found.Revision).ToArray()),
        Sql.Statement("delete from vault.people where id = $1 and not exists (select from vault.records where person_id = $1) returning id", erasure.PersonId),
        Sql.Statement("delete from vault.registry_rows where person_lookup = $1 returning lookup", erasure.Lookup),
        Sql.Statement("with old as (delete from vault.erased returning lookup) insert into vault.erased select lookup from old union select $1 order by 1", erasure.Lookup),
    ];

    private static NpgsqlBatchCommand[] ForEach<T>(IEnumerable<T?> items, Func<T, Guid> key, string sql, Func<T[], object[]> columns)
        where T : class =>
        items.OfType<T>().OrderBy(key).ToArray() is { Length: > 0 } rows ? [Sql.Statement(sql, columns(rows))] : [];

    private static TColumn[] Of<T, TColumn>(this T[] rows, Converter<T, TColumn> column) => Array.ConvertAll(rows, column);
}
