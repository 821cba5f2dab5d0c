using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Domain;

namespace Issuant.Application.Connectors.Passes;

/// <summary>Tells a deleted row from a hidden one. A search leaves out both.</summary>
internal sealed class MissingRows(OdooClient odoo, RowStore store, RecordEnder ender, CommandBus bus)
{
    private const string HiddenByRule = "A rule hides it from the account, so its record stays as it was.";
    private const string HiddenWithPerson = "The registry hides it, because its person is disabled.";

    /// <param name="rows">Rows that were read before, and that a search no longer finds.</param>
    public async Task ExplainAsync(
        Pass pass, FollowedModel model, List<RegistryRow> rows, CancellationToken cancellation)
    {
        if (rows is [])
            return;

        await pass.Turn.EnsureHeldAsync(cancellation);
        var disabled = await FollowPeopleAsync(pass, model, rows, cancellation);

        // OpenSPP hides a disabled person's memberships. Asking for each would cost two calls, and warn in its log.
        var byDisabled = rows.ToLookup(row => disabled.Contains(row.Person));
        await HideAsync(pass, model, [.. byDisabled[true]], HiddenWithPerson, cancellation);

        long[] others = [.. byDisabled[false].Select(row => row.Id)];
        var absent = await AbsentRows.AskAsync(odoo, model.Root, others, cancellation);
        await HideAsync(pass, model, rows.FindAll(row => absent.Hidden.Contains(row.Id)), HiddenByRule, cancellation);
        await DeleteAsync(pass, model, rows.FindAll(row => absent.Deleted.Contains(row.Id)), cancellation);
    }

    private async Task HideAsync(
        Pass pass, FollowedModel model, List<RegistryRow> rows, string why, CancellationToken cancellation)
    {
        List<RegistryRow> changed = [];
        foreach (var row in rows)
        {
            var hidden = row.In(RowState.Hidden, why);
            pass.Note(model, hidden);
            if (hidden != row)
                changed.Add(hidden);
        }

        pass.CountsOf(model).Hidden += rows.Count(row => !pass.HasPolled(model, row.Id));
        if (!pass.IsDryRun)
            await store.SaveAsync(changed, cancellation);
    }

    /// <summary>A missing row's person can still be read. Gives those who are disabled.</summary>
    private async Task<HashSet<string?>> FollowPeopleAsync(
        Pass pass, FollowedModel model, List<RegistryRow> rows, CancellationToken cancellation)
    {
        if (model.People is not { } people || !people.Fields.ContainsKey(Person.Disabled))
            return [];

        var ids = rows
            .Select(row => row.Person)
            .OfType<string>()
            .Select(id => long.Parse(id, CultureInfo.InvariantCulture));
        HashSet<string?> disabled = [];
        foreach (var person in await odoo.FindAsync(people.Model, ids, [Person.Disabled], cancellation))
        {
            var id = OdooClient.IdOf(person).ToString(CultureInfo.InvariantCulture);
            var since = DisabledSince(person.GetProperty(Person.Disabled));
            if (since is not null)
                disabled.Add(id);
            if (!pass.IsDryRun)
                await bus.SendAsync(new SetPersonDisabled(id, since) { By = Actors.Connector }, cancellation);
        }

        return disabled;
    }

    private static JsonNode? DisabledSince(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => FieldValues.Spell(FieldValues.Moment(value.GetString())),
        JsonValueKind.True => true,
        _ => null,
    };

    private async Task DeleteAsync(
        Pass pass, FollowedModel model, List<RegistryRow> rows, CancellationToken cancellation)
    {
        var goesAhead = rows.ToLookup(row => pass.IsDryRun || row.MayEnd || row.Key is null);
        foreach (var row in goesAhead[true])
            await ender.EndAsync(pass, model, row, cancellation);
        if (pass.IsDryRun)
            return;

        await store.ForgetAsync([.. goesAhead[true]], cancellation);
        var newlyDeleted = goesAhead[false]
            .Where(row => row.State is not RowState.Deleted)
            .Select(row => row.In(RowState.Deleted, "It was deleted."));
        await store.SaveAsync([.. newlyDeleted], cancellation);
    }
}
