using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Connectors.Passes;

/// <summary>Posts the rows that were read, as a registry would, and remembers what became of each.</summary>
internal sealed class RowWriter(RowReader reader, RowStore store, RowKeys keys, MissingRows missing, CommandBus bus)
{
    private const int LongestProblem = 500;

    /// <summary>Reads rows by their ids, and finds out why any that it knows did not come.</summary>
    public async Task ReadAgainAsync(Pass pass, FollowedModel model, long[] ids, CancellationToken cancellation)
    {
        var read = await reader.RowsAsync(model.Root, ids, cancellation);
        await WriteAsync(pass, model, read, cancellation);

        var absent = await store.FindAsync(model.Name, ids.Except(read.Select(row => row.Id)), cancellation);
        await missing.ExplainAsync(pass, model, absent, cancellation);
    }

    public async Task WriteAsync(Pass pass, FollowedModel model, ReadRow[] read, CancellationToken cancellation)
    {
        await pass.Turn.EnsureHeldAsync(cancellation);
        var stored = await store.FindAsync(model.Name, read.Select(row => row.Id), cancellation);
        var known = stored.ToDictionary(row => row.Id);
        var wanted = read.Where(row => known.ContainsKey(row.Id) || IsWanted(model, row));
        RowInHand[] rows = [.. wanted.Select(row => new RowInHand(model, row, known.GetValueOrDefault(row.Id)))];

        foreach (var row in rows.Where(row => row.Read.Failure is not null))
            row.Refuse(row.Read.Failure!);

        await keys.CheckAsync(pass, model, [.. rows.Where(row => row.After is null)], cancellation);
        foreach (var alike in rows.Where(row => row.After is null).ToLookup(row => row.Before.MayEnd))
            await PostAsync(pass, model, [.. alike], maySupersede: alike.Key, cancellation);

        foreach (var after in rows.Select(row => row.After).OfType<RegistryRow>())
            pass.Note(model, after);

        pass.CountsOf(model).Refused += rows.Count(row => row.After?.State is RowState.Refused);
        if (pass.IsDryRun)
            return;

        var changed = rows.Where(row => row.After != known.GetValueOrDefault(row.Read.Id));
        await store.SaveAsync([.. changed.Select(row => row.After).OfType<RegistryRow>()], cancellation);
    }

    private static bool IsWanted(FollowedModel model, ReadRow row)
    {
        var isNoRegistrant = model.RowsArePeople && row.Record?["is_registrant"]?.GetValueKind() is JsonValueKind.False;
        return model.TakesNewRows && !(isNoRegistrant && model.TakesOnlyRegistrants);
    }

    private async Task PostAsync(
        Pass pass, FollowedModel model, RowInHand[] rows, bool maySupersede, CancellationToken cancellation)
    {
        var mode = pass.IsDryRun ? BatchMode.Rehearse : BatchMode.Store;
        var batch = new PostBatch(model.Name, [.. rows.Select(row => row.Read.Record)], mode)
        {
            By = Actors.Connector,
            Restraint = new(MayOffer: !pass.IsFirstFor(model), maySupersede),
        };
        var outcomes = (await bus.SendAsync(batch, cancellation)).Value;
        foreach (var (row, outcome) in rows.Zip(outcomes))
        {
            // Nothing is remembered of a person who was erased.
            if (outcome.Refusal is { Code: RefusalCode.Erased })
                continue;

            if (outcome.Refusal is { } refusal)
                row.Refuse(Clip(refusal.Message));
            else
                Record(pass, model, row, outcome.Value);
        }
    }

    private void Record(Pass pass, FollowedModel model, RowInHand row, PostedRecord posted)
    {
        if (posted.Result is RecordResult.Stale)
        {
            row.Refuse("Its write_date is before that of the stored record, so it counts as older and is ignored.");
            return;
        }

        Count(pass, model, posted);
        if (posted.WouldSupersede)
        {
            row.Supersede("Its change would replace a credential.");
            return;
        }

        row.After = new(model.Name, row.Read.Id, posted.Warnings is [] ? RowState.Stored : RowState.Warned)
        {
            Key = row.Key,
            Person = row.Person,
            Problem = posted.Warnings is [] ? null : Clip(string.Join(' ', posted.Warnings)),
            Withheld = posted.IsWithheld ? Withheld(model, row.Read.Record!, posted.WithheldOffers) : null,
        };
    }

    private static void Count(Pass pass, FollowedModel model, PostedRecord posted)
    {
        // A real pass counts what is held back when it goes ahead.
        if (posted.WouldSupersede && !pass.IsDryRun)
            return;

        var counts = pass.CountsOf(model);
        counts.New += posted.Result is RecordResult.New ? 1 : 0;
        counts.Changed += posted.Result is RecordResult.Changed ? 1 : 0;
        counts.Unchanged += posted.Result is RecordResult.Unchanged ? 1 : 0;
        counts.Offered += posted.Events.Count(DueOffers.BringsOffer);
        counts.Revoked += posted.Events.Count(happened => happened is CredentialRevoked);
        if (!pass.IsDryRun)
            return;

        var firstOffers = posted.Events.Count(happened => happened is OfferWithheld);
        counts.Offered += firstOffers;
        pass.FirstOffers += firstOffers;
        if (posted.WouldSupersede)
        {
            counts.Revoked++;
            pass.Endings++;
        }
    }

    private WithheldOffers Withheld(FollowedModel model, JsonObject record, int count)
    {
        string? Text(string path) => ModelShape.At(record, path)?.ToString();

        var group = store.GroupOf(model.Name, Text("program_id.id"), Text("cycle_id.id"));
        return new(count, group, Text("program_id.name"), Text("cycle_id.name"));
    }

    // jq's message can quote a whole record.
    private static string Clip(string text) => text.Length <= LongestProblem ? text : $"{text[..LongestProblem]}…";
}
