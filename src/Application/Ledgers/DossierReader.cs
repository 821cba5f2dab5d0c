using System.Text.Json;
using Issuant.Application.Catalogues;
using Issuant.Application.People;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Npgsql;

namespace Issuant.Application.Ledgers;

/// <summary>Reads dossiers, many to a statement, so that each is a consistent picture.</summary>
internal sealed class DossierReader
{
    public static readonly string CatalogueVersion = $"select coalesce((select version from issuant.mt_streams where id = '{Catalogue.StreamId}'), 0)";

    private static readonly string Query = $"""
        select ({CatalogueVersion}), r.revision,
          (select data from issuant.mt_doc_record where id = r.id),
          (select jsonb_agg(data) from issuant.mt_doc_offer where record_id = r.id),
          (select jsonb_agg(data) from issuant.mt_doc_credential where record_id = r.id),
          {PersonRow.Columns("owner")}, {PersonRow.Columns("named")},
          (select true from vault.erased where lookup = asked.person_lookup)
        from unnest($1, $2, $3, $4, $5) with ordinality as asked(record_id, offer_id, credential_id, record_lookup, person_lookup, position)
        left join vault.records r on r.id = coalesce(
          asked.record_id,
          (select record_id from issuant.mt_doc_offer where id = asked.offer_id),
          (select record_id from issuant.mt_doc_credential where id = asked.credential_id),
          (select id from vault.records where lookup = asked.record_lookup))
        left join vault.people owner on owner.id = r.person_id
        left join vault.people named on named.lookup = asked.person_lookup
        order by asked.position
        """;

    private readonly Database _database;
    private readonly ServiceKeys _keys;
    private readonly CatalogueCache _catalogues;
    private readonly Batcher<Locator, Row> _batcher;

    public DossierReader(Database database, ServiceKeys keys, CatalogueCache catalogues) =>
        (_database, _keys, _catalogues, _batcher) = (database, keys, catalogues, new(500, ReadBatchAsync));

    /// <summary>The catalogue with every change acknowledged so far, on any node.</summary>
    public async Task<Catalogue> CatalogueAsync() => (await ReadAsync(Locator.None)).Catalogue;

    public async Task<Dossier> ReadAsync(Locator locator)
    {
        var row = await _batcher.SubmitAsync(locator);
        var found = row.Owner is null ? null : new OpenFile(FileIn(row), row.Owner.Unwrap(_keys), row.Revision);
        var named = row.Named?.Id == found?.Owner.Id ? found?.Owner : row.Named?.Unwrap(_keys);
        return new(await _catalogues.AtLeastAsync(row.CatalogueVersion), found, named, row.NamedIsErased);
    }

    private async Task ReadBatchAsync(IReadOnlyList<Waiting<Locator, Row>> batch)
    {
        Guid?[] Column(Func<Locator, Guid?> pick) => [.. batch.Select(waiting => pick(waiting.Input))];

        var rows = await _database.Ledger.QueryAsync(
            Query,
            [Column(l => l.RecordId), Column(l => l.OfferId), Column(l => l.CredentialId), Column(l => l.RecordLookup), Column(l => l.PersonLookup)],
            row => new Row(row.GetInt64(0), row.IsDBNull(1) ? 0 : row.GetInt64(1), Json(row, 2), Json(row, 3), Json(row, 4), PersonRow.Read(row, 5), PersonRow.Read(row, 9), !row.IsDBNull(13)),
            CancellationToken.None);

        for (var i = 0; i < batch.Count; i++)
            batch[i].SetResult(rows[i]);
    }

    private static byte[]? Json(NpgsqlDataReader row, int column) => row.IsDBNull(column) ? null : row.GetFieldValue<byte[]>(column);

    private static RecordFile FileIn(Row row) => new(
        Parse<RegistryRecord>(row.Record) ?? throw new StorageException("A record is in the vault but not in its view. Rebuild the projections."),
        Parse<Offer[]>(row.Offers) ?? [],
        Parse<Credential[]>(row.Credentials) ?? []);

    private static T? Parse<T>(byte[]? json) => json is null ? default : JsonSerializer.Deserialize<T>(json, StoredJson.Options);

    private sealed record Row(long CatalogueVersion, long Revision, byte[]? Record, byte[]? Offers, byte[]? Credentials, PersonRow? Owner, PersonRow? Named, bool NamedIsErased);
}
