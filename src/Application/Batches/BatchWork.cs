using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.Records;
using Issuant.Application.Storage;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Batches;
using Issuant.Domain.Offers;
using Issuant.Domain.Types;

namespace Issuant.Application.Batches;

internal sealed record BatchPage(Guid Cursor, int Scanned, int Matched, bool AtEnd);

/// <summary>Goes through one page of records. Counting decides exactly as running does, and throws the change away.</summary>
internal sealed class BatchWork(Database database, DossierReader reader, Ledger ledger, Assessor assessor)
{
    public const int PageSize = 500;

    public async Task<BatchPage> DoPageAsync(BatchJob batch, string? reason, CancellationToken cancellation)
    {
        var catalogue = await reader.CatalogueAsync();
        var model = batch.Filter.Type is { } type ? catalogue.ModelOf(catalogue.Types[type]) : "";
        var last = batch is { State: BatchState.Running, Last: { } counted } ? counted : Guid.AllBitsSet;
        var ids = await database.Ledger.QueryAsync(
            $"select id from issuant.mt_doc_record where id > $1 and id <= $2 and $3 in ('', data ->> 'model') order by id limit {PageSize}",
            [batch.Cursor, last, model], row => row.GetGuid(0), cancellation);

        // All at once, so that they share reads and commits.
        var outcomes = await Task.WhenAll(ids.Select(id => ledger.DecideAsync<int>(
            (batch.Started ?? batch.Planned).By, new Locator(RecordId: id), async (_, change) => await DecideAsync(batch, reason, change, cancellation), cancellation)));
        return new(ids.LastOrDefault(batch.Cursor), ids.Count, outcomes.Sum(outcome => outcome.Value), ids.Count < PageSize);
    }

    private async Task<int> DecideAsync(BatchJob batch, string? reason, Change change, CancellationToken cancellation)
    {
        if (change.Read.Found is not { } found)
            return 0;

        var matched = 0;
        var types = change.Read.Catalogue.TypesOf(found.File.Record.Model).Where(type => (batch.Filter.Type ?? type.Code) == type.Code);
        foreach (var type in types.Where(type => BatchDecider.Concerns(batch, found.File, type.Current.Definition, change.Now) && Matches(batch.Filter, found)))
        {
            var events = await ActAsync(batch.Action, found, type, reason, change, cancellation);
            change.Append(events);
            matched += events.Count > 0 ? 1 : 0;
        }

        if (batch.State is BatchState.Counting)
            change.Discard();
        return matched;
    }

    private async Task<IReadOnlyList<DomainEvent>> ActAsync(BatchAction action, OpenFile found, CredentialType type, string? reason, Change change, CancellationToken cancellation)
    {
        if (action is BatchAction.Revoke)
            return BatchDecider.Revoke(found.File, type.Code, id => found.Owner.SealReason(reason, id, change.Stamp), change.Stamp);
        if (action is BatchAction.RetireType)
            return [.. OfferDecider.CancelOpen(found.File, type.Code, Cause.TypeRetired, change.Stamp)];

        var verdict = await assessor.VerdictToOfferAsync(change.Read.Catalogue, type.Current, found, cancellation);
        return action is BatchAction.WithdrawKey
            ? BatchDecider.WithdrawKey(found.File, type.Current, verdict, change.NewId(), change.Stamp)
            : BatchDecider.Offer(found.File, type.Current, verdict, change.NewId(), change.Stamp);
    }

    private static bool Matches(BatchFilter filter, OpenFile found)
    {
        if (filter is { Program: null, Cycle: null })
            return true;

        var fields = RecordContent.Open(found.File.Record, found.Owner).Fields;
        return Names(fields["program_id"], filter.Program) && Names(fields["cycle_id"], filter.Cycle);
    }

    private static bool Names(JsonNode? link, string? wanted) =>
        wanted is null || (link is JsonObject parts ? new[] { parts["id"], parts["name"] } : [link]).Any(part => part?.ToString() == wanted.Trim());
}
