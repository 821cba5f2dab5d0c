using Issuant.Application.Connectors;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.Doctor;

/// <summary>
/// Whether the registry gives the account all that the types need, and whether the connector keeps up.
/// </summary>
internal sealed class RegistryChecks(RegistrySettings settings, TimeProvider clock, Action<Finding> say)
{
    private const string Check = "Registry";
    private const string SeePage = "See the console's Registry page.";
    private static readonly TimeSpan LongestLag = TimeSpan.FromMinutes(10);

    /// <param name="catalogue">Null before the service has run. The built-in types are then tried.</param>
    public async Task CheckAccountAsync(Catalogue? catalogue, CancellationToken cancellation)
    {
        using var transport = new OdooTransport(settings);
        var odoo = new OdooClient(transport);
        try
        {
            await transport.SignInAsync(cancellation);
            if (transport.WantsApiKey)
            {
                const string Problem = "A password works only by JSON-RPC, which this Odoo has deprecated.";
                say(Finding.Warn(Check, Problem, "Put an API key in Issuant__Registry__Key."));
            }

            var plan = await new Planner(odoo, catalogue ?? BuiltInCatalogue(), cancellation).PlanAsync([]);
            foreach (var model in plan.Models)
                say(await TryReadAsync(odoo, model, transport.Protocol, cancellation));
            foreach (var problem in plan.Problems.DistinctBy(problem => problem.Message))
                say(new(Health.Fail, Check, problem.Message));
            foreach (var note in plan.Notes)
                say(new(Health.Warn, Check, note));
        }
        catch (RegistryException problem)
        {
            say(new(Health.Fail, Check, problem.Message));
        }
    }

    public async Task CheckProgressAsync(Pools database, ServiceKeys keys, CancellationToken cancellation)
    {
        var rows = new RowStore(database, keys);
        var reader = new ConnectorStatusReader(new(database, keys), new(database, rows), rows, clock, settings);
        if (await reader.ReadAsync(cancellation) is { } status)
            say(Progress(status));
    }

    private Finding Progress(ConnectorStatus status)
    {
        const string Name = "Connector";
        if (status.State.OtherDatabase is not null)
            return new(Health.Fail, Name, RegistryException.OtherDatabase().Message);
        if (status.Lag > LongestLag + settings.PollInterval)
            return Finding.Fail(Name, $"It is {status.Lag.TotalMinutes:F0} minutes behind the registry.", SeePage);
        if (status.Waiting is { Offers: var offers, Endings: var endings } && offers + endings > 0)
            return Finding.Warn(Name, $"{offers} offers and {endings} endings wait for an operator.", SeePage);
        if (status.Listed.GetValueOrDefault(RowState.Refused) is > 0 and var refused)
            return Finding.Warn(Name, $"{refused} of the registry's rows are refused.", SeePage);
        if (status.State.LastPass is null)
            return Finding.Ok(Name, "No pass has ended yet.");

        return Finding.Ok(Name, "It keeps up with the registry.");
    }

    private static async Task<Finding> TryReadAsync(
        OdooClient odoo, FollowedModel model, string protocol, CancellationToken cancellation)
    {
        try
        {
            await new RowReader(odoo).EnsureReadableAsync(model.Root, cancellation);
            return Finding.Ok(Check, $"The account can read {model.Root.Model} and its linked models, by {protocol}.");
        }
        catch (RegistryException problem) when (!problem.StopsEverything)
        {
            return new(Health.Fail, Check, problem.Message);
        }
    }

    private Catalogue BuiltInCatalogue()
    {
        var stamp = new Stamp(Actors.System, clock.GetUtcNow());
        CatalogueEvent[] events =
        [
            .. BuiltIns.Models.Select(model => new ModelDefined(model, stamp)),
            .. BuiltIns.Types.Select(type => new TypeDefined(1, type, stamp)),
        ];
        return events.Aggregate(Catalogue.Empty, (catalogue, happened) => catalogue.Evolve(happened));
    }
}
