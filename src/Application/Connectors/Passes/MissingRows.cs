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
    private const string HiddenByRule = "A rule in the registry hides it from the account, so its record stays as it was.";
    private const string HiddenWithPerson = "The registry hides it, because its person is disabled.";

    /// <param name="rows">Rows that were read before, and that a search no longer finds.</param>
    public async Task ExplainAsync(Pass pass, FollowedModel model, List<RegistryRow> rows, CancellationToken cancellation)
    {
        if (rows is [])
            return;

        await pass.Turn.EnsureHeldAsync(cancellation);
        var found = new Found();
        await SortAsync(model, [.. rows], found, cancellation);
        await HideAsync(pass, model, found.Hidden, cancellation);
        await DeleteAsync(pass, model, found.Deleted, cancellation);
    }

    // One hidden row fails the whole call, so the rows are halved until it stands alone.
    private async Task SortAsync(FollowedModel model, RegistryRow[] rows, Found found, CancellationToken cancellation)
    {
        try
        {
            var read = await odoo.ReadAsync(model.Root.Model, rows.Select(row => row.Id), model.StoredField, cancellation);
            var present = read.Select(OdooClient.IdOf).ToHashSet();
            found.Deleted.AddRange(rows.Where(row => !present.Contains(row.Id)));
        }
        catch (RegistryException problem) when (IsAboutOneRow(problem))
        {
            if (rows.Length > 1)
            {
                foreach (var half in rows.Chunk((rows.Length + 1) / 2))
                    await SortAsync(model, half, found, cancellation);
            }
            else if (problem.Fault is RegistryFault.MissingRight)
            {
                found.Hidden.Add(rows[0]);
            }
            else
            {
                found.Deleted.Add(rows[0]);
            }
        }
    }

    private static bool IsAboutOneRow(RegistryException problem) =>
        problem.Fault is RegistryFault.MissingRight || problem.ErrorName is "odoo.exceptions.MissingError";

    private async Task HideAsync(Pass pass, FollowedModel model, List<RegistryRow> rows, CancellationToken cancellation)
    {
        var disabled = await FollowPeopleAsync(pass, model, rows, cancellation);
        List<RegistryRow> changed = [];
        foreach (var row in rows)
        {
            var hidden = row.In(RowState.Hidden, disabled.Contains(row.Person) ? HiddenWithPerson : HiddenByRule);
            pass.Note(model, hidden);
            if (hidden != row)
                changed.Add(hidden);
        }

        pass.CountsOf(model).Hidden += rows.Count;
        if (!pass.IsDryRun)
            await store.SaveAsync(changed, cancellation);
    }

    /// <summary>A hidden row's person can still be read. Gives those who are disabled.</summary>
    private async Task<HashSet<string?>> FollowPeopleAsync(
        Pass pass, FollowedModel model, List<RegistryRow> rows, CancellationToken cancellation)
    {
        if (model.People is not { } people || !people.Fields.ContainsKey(Person.Disabled))
            return [];

        var ids = rows.Select(row => row.Person).OfType<string>().Select(id => long.Parse(id, CultureInfo.InvariantCulture));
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

    private async Task DeleteAsync(Pass pass, FollowedModel model, List<RegistryRow> rows, CancellationToken cancellation)
    {
        var goesAhead = rows.ToLookup(row => pass.IsDryRun || row.MayEnd || row.Key is null);
        foreach (var row in goesAhead[true])
            await ender.EndAsync(pass, model, row, cancellation);
        if (pass.IsDryRun)
            return;

        await store.ForgetAsync([.. goesAhead[true]], cancellation);
        var newlyDeleted = goesAhead[false].Where(row => row.State is not RowState.Deleted);
        await store.SaveAsync([.. newlyDeleted.Select(row => row.In(RowState.Deleted, "It was deleted."))], cancellation);
    }

    private sealed class Found
    {
        public List<RegistryRow> Hidden { get; } = [];

        public List<RegistryRow> Deleted { get; } = [];
    }
}
