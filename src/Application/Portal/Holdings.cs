using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.Records;
using Issuant.Application.Storage;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Portal;
using Issuant.Domain.Types;
using Issuant.Formats;

namespace Issuant.Application.Portal;

/// <summary>What one record gives its person of one type.</summary>
/// <param name="Credential">The newest, in whatever state.</param>
/// <param name="Obstacle">Why asking for an offer would be refused now.</param>
internal sealed record Holding(
    Guid RecordId,
    TypeDefinition Type,
    string RecordKey,
    string? Program,
    string? Cycle,
    Credential? Credential,
    Offer? OpenOffer,
    RefusalCode? Obstacle)
{
    /// <summary>When a credential that was made now would begin to be valid, if its type says.</summary>
    public DateTimeOffset? NotBefore { get; init; }
}

/// <summary>A person's credentials, and those that they could have.</summary>
internal sealed class Holdings(Database database, DossierReader reader, Assessor assessor, TimeProvider clock)
{
    public const int MaxRecords = 500;

    /// <summary>Newest first.</summary>
    public Task<List<Guid>> RecordIdsAsync(Guid personId, CancellationToken cancellation) =>
        database.Shared.QueryAsync("select id from vault.records where person_id = $1 order by id desc", [personId], row => row.GetGuid(0), cancellation);

    /// <summary>From their newest <see cref="MaxRecords"/> records. One that gave nothing and can give nothing is left out.</summary>
    public async Task<List<Holding>> OfAsync(Guid personId, CancellationToken cancellation)
    {
        var ids = (await RecordIdsAsync(personId, cancellation)).Take(MaxRecords);
        var (holdings, stamp) = (new List<Holding>(), new Stamp(Actors.Person, clock.GetUtcNow()));
        foreach (var dossier in await Task.WhenAll(ids.Select(id => reader.ReadAsync(new Locator(RecordId: id)))))
        {
            if (dossier.Found is not { File: var file } found)
                continue;

            var content = RecordContent.Open(file.Record, found.Owner);
            foreach (var type in dossier.Catalogue.TypesOf(file.Record.Model).OrderBy(type => type.Code, StringComparer.Ordinal))
            {
                var verdict = await assessor.VerdictToOfferAsync(dossier.Catalogue, type.Current, found, cancellation);
                var newest = file.Credentials.Where(credential => credential.Issuance.Basis.Type == type.Code).MaxBy(credential => credential.Issuance.Issued.At);
                if (newest is null && verdict.RefusalAt(stamp.At) is not null)
                    continue;

                var request = PersonDecider.RequestOffer(file, type.Current, verdict, Guid.Empty, stamp);
                holdings.Add(new(
                    file.Record.Id, type.Current.Definition, content.Key, NameOf(content, "program_id"), NameOf(content, "cycle_id"), newest,
                    file.OpenOffer(type.Code, stamp.At), request.Refusal?.Code)
                {
                    NotBefore = verdict.NotBefore,
                });
            }
        }

        return holdings;
    }

    private static string? NameOf(RecordContent content, string link) => (content.Fields[link] as JsonObject)?.Text("name");
}
