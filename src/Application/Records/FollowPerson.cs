using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Storage;
using Issuant.Application.Types;
using Wolverine.Attributes;

namespace Issuant.Application.Records;

/// <summary>
/// Tells all of a person's records that they were disabled, or came back. Whoever changed the profile sends it before
/// they answer. It is also queued in their commit, in case their node dies first. The result counts the records that
/// it changed.
/// </summary>
[MessageIdentity("follow-person")]
internal sealed record FollowPerson(Guid PersonId) : Command<int>;

internal sealed class FollowPersonHandler(Database database, Ledger ledger, Assessor assessor)
    : IHandler<FollowPerson, int>
{
    public async Task<Outcome<int>> HandleAsync(FollowPerson command, CancellationToken cancellation)
    {
        var recordIds = await database.Ledger.QueryAsync(
            "select id from vault.records where person_id = $1",
            [command.PersonId],
            row => row.GetGuid(0),
            cancellation);
        var outcomes = await Task.WhenAll(recordIds.Select(id => TellAsync(id, command.By, cancellation)));
        return outcomes.Count(outcome => outcome.Value);
    }

    private Task<Outcome<bool>> TellAsync(Guid recordId, string by, CancellationToken cancellation) =>
        ledger.DecideAsync<bool>(
            by,
            new Locator(RecordId: recordId),
            async (_, change) => await DecideAsync(change, cancellation),
            cancellation);

    private async Task<bool> DecideAsync(Change change, CancellationToken cancellation)
    {
        if (change.Read.Found is not { File: { Record.Withdrawn: false } file, Owner: var owner })
            return false;

        var catalogue = change.Read.Catalogue;
        var model = file.Record.Model;
        var content = RecordContent.Open(file.Record, owner);
        var fields = content.Fields;
        if (!ProfileMerge.CopyDisabledInto(fields, ModelShape.Of(catalogue.Model(model)), owner.Profile()))
            return false;

        var judgements = await assessor.JudgeAsync(catalogue, model, file, fields, owner, change.Now, cancellation);
        var version = new RecordVersion(content, owner, judgements);
        version.Follow(version.Replace(file, change), file.Record.Supports, mayOffer: true, change);
        return true;
    }
}
