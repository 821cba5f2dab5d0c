using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Deliveries;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Connectors.Passes;

/// <summary>Posts the rows that were read, as a registry would, and remembers what became of each.</summary>
internal sealed class RowWriter(
    RowReader reader, RowStore store, RowKeys keys, MissingRows missing, HiddenLinks hiddenLinks, CommandBus bus)
{
    private const int LongestProblem = 500;
    private const string NotOffered = "It is not offered. Give the account every company and no area.";

    /// <summary>Reads rows by their ids, and finds out why any that it knows did not come.</summary>
    public async Task ReadAgainAsync(Pass pass, FollowedModel model, long[] ids, CancellationToken cancellation)
    {
        var read = await reader.RowsAsync(model.Root, ids, cancellation);
        await WriteAsync(pass, model, read, cancellation);

        var absent = await store.FindAsync(model.Name, ids.Except(read.Select(row => row.Id)), cancellation);
        await missing.ExplainAsync(pass, model, absent, cancellation);
        pass.NotePolled(model, ids);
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
        RowInHand[] toPost = [.. rows.Where(row => row.After is null)];
        await hiddenLinks.PutBackAsync(model.Root, toPost, cancellation);
        foreach (var alike in toPost.ToLookup(row => RestraintOf(pass, model, row)))
            await PostAsync(pass, model, [.. alike], alike.Key, cancellation);

        foreach (var after in rows.Select(row => row.After).OfType<RegistryRow>())
            pass.Note(model, after);

        var refused = rows.Where(row => row.After?.State is RowState.Refused);
        pass.CountsOf(model).Refused += refused.Count(row => !pass.HasPolled(model, row.Read.Id));
        if (pass.IsDryRun)
            return;

        var changed = rows.Where(row => row.After != known.GetValueOrDefault(row.Read.Id));
        await store.SaveAsync([.. changed.Select(row => row.After).OfType<RegistryRow>()], cancellation);
    }

    private static Restraint RestraintOf(Pass pass, FollowedModel model, RowInHand row) =>
        new(MayOffer: !pass.IsFirstFor(model, row), MaySupersede: row.Before.MayEnd)
        {
            IsIncomplete = HiddenLinks.Warnings(model.Root, row.Read.Record!).Any(),
        };

    private static bool IsWanted(FollowedModel model, ReadRow row)
    {
        var isNoRegistrant = model.RowsArePeople && row.Record?["is_registrant"]?.GetValueKind() is JsonValueKind.False;
        return model.TakesNewRows && !(isNoRegistrant && model.TakesOnlyRegistrants);
    }

    private async Task PostAsync(
        Pass pass, FollowedModel model, RowInHand[] rows, Restraint restraint, CancellationToken cancellation)
    {
        var mode = pass.IsDryRun ? BatchMode.Rehearse : BatchMode.Store;
        var batch = new PostBatch(model.Name, [.. rows.Select(row => row.Read.Record)], mode)
        {
            By = Actors.Connector,
            Restraint = restraint,
            IsCurrent = true,
        };
        var outcomes = (await bus.SendAsync(batch, cancellation)).Value;
        foreach (var (row, outcome) in rows.Zip(outcomes))
        {
            // Nothing is remembered of a person who was erased.
            if (outcome.Refusal is { Code: RefusalCode.Erased })
                continue;

            if (outcome.Refusal is { } refusal)
            {
                row.Refuse(Clip(refusal.Message));
                continue;
            }

            Record(pass, model, row, outcome.Value);
            if (row.Before.IsUnreachable && row.After is { IsUnreachable: false } && !pass.IsDryRun)
                await SendWhatReachedNobodyAsync(outcome.Value, cancellation);
        }
    }

    private async Task SendWhatReachedNobodyAsync(PostedRecord posted, CancellationToken cancellation)
    {
        var justSent = posted.Events.OfType<OfferCreated>().Select(created => created.OfferId);
        foreach (var offerId in posted.OpenOffers.Select(offer => offer.Id).Except(justSent))
            await bus.SendAsync(new ResendOffer(offerId) { By = Actors.Connector }, cancellation);
    }

    private void Record(Pass pass, FollowedModel model, RowInHand row, PostedRecord posted)
    {
        var record = row.Read.Record!;
        string[] warnings = [.. HiddenLinks.Warnings(model.Root, record), .. posted.Warnings];
        if (posted.WouldOffer)
        {
            row.Refuse(Clip(string.Join(' ', [.. warnings, NotOffered])));
            return;
        }

        Count(pass, model, row, posted);
        if (posted.WouldSupersede)
        {
            row.Supersede("Its change would replace a credential.");
            return;
        }

        var items = HiddenLinks.ItemsIn(model.Root, record);
        row.After = new(model.Name, row.Read.Id, warnings is [] ? RowState.Stored : RowState.Warned)
        {
            Key = row.Key,
            Person = row.Person,
            Problem = warnings is [] ? null : Clip(string.Join(' ', warnings)),
            Withheld = posted.IsWithheld ? Withheld(model, record, posted.WithheldOffers) : null,
            IsUnreachable = posted.IsUnreachable,

            // Rows are compared to spare writes, and a list equals only itself.
            Items = items.SequenceEqual(row.Before.Items) ? row.Before.Items : items,
        };
    }

    private static void Count(Pass pass, FollowedModel model, RowInHand row, PostedRecord posted)
    {
        // A real pass counts what is held back when it goes ahead.
        if (posted.WouldSupersede && !pass.IsDryRun)
            return;

        var counts = pass.CountsOf(model);
        counts.New += posted.Result is RecordResult.New ? 1 : 0;
        counts.Changed += posted.Result is RecordResult.Changed ? 1 : 0;
        counts.Unchanged += posted.Result is RecordResult.Unchanged && !pass.HasPolled(model, row.Read.Id) ? 1 : 0;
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
