using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Application.Connectors.Passes;

/// <summary>One pass: poll, sweep what is due, then do what was held back if it is little or approved.</summary>
internal sealed class PassRunner(
    RegistrySettings settings,
    RegistrySession session,
    Poller poller,
    ModelSweep sweep,
    GateStore gates,
    GatedWork gated,
    StateStore states,
    TimeProvider clock)
{
    private static readonly TimeSpan BetweenSweeps = TimeSpan.FromDays(1);

    /// <summary>Drops what this node remembers, since another may have read the registry meanwhile.</summary>
    public void Reset()
    {
        session.Close();
        poller.Forget();
    }

    public async Task<PassReport> RunAsync(
        PassOptions options, ConnectorState state, Turn turn, CancellationToken cancellation)
    {
        var startedAt = clock.GetUtcNow();
        if (options.AcceptsDatabase)
            AcceptOtherDatabase(state);

        // A module or a field may have been added.
        if (options.Full || startedAt - session.PlannedAt >= BetweenSweeps)
            session.Close();

        var pass = new Pass(new ReadPlan(0, [], [], []), state, turn, options.DryRun);
        try
        {
            pass = new Pass(await session.PlanAsync(state, cancellation), state, turn, options.DryRun);
            await ReadAsync(pass, options.Full, cancellation);
        }
        catch (RegistryException problem)
        {
            session.Close();
            pass.Problems.Add(RegistryProblem.From(problem));
        }

        var report = ReportOf(pass, startedAt);
        if (!options.DryRun)
            await RememberAsync(pass, report, cancellation);

        return report;
    }

    private void AcceptOtherDatabase(ConnectorState state)
    {
        if (state.OtherDatabase is null)
            return;

        state.Database = state.OtherDatabase;
        state.OtherDatabase = null;
        state.Marks.Clear();
        Reset();
    }

    private async Task ReadAsync(Pass pass, bool full, CancellationToken cancellation)
    {
        bool IsDue(FollowedModel model) =>
            full || pass.IsFirstFor(model) || IsDueForSweep(pass.State.Marks[model.Name]);

        var toSweep = pass.Plan.Models.Where(IsDue).ToArray();
        var round = await BeginRoundAsync(pass, cancellation);

        // A dry run stores nothing, so it would count a change in the poll and again in the sweep.
        await PollAsync(pass, pass.IsDryRun ? pass.Readable.Except(toSweep) : pass.Readable, round, cancellation);

        var polls = new PollTimer(settings.PollInterval, () => PollMeanwhileAsync(pass, cancellation));
        await ForEachAsync(pass, toSweep, model => SweepAsync(pass, model, polls, cancellation), cancellation);
        if (pass.IsDryRun)
            return;

        await gates.SettleEndingsAsync(cancellation);
        Task EndAsync(FollowedModel model) => gated.EndAsync(pass, model, polls, cancellation);
        await ForEachAsync(pass, pass.Readable, EndAsync, cancellation);

        var wholeModels = pass.Readable.Where(model => !pass.IsFirstFor(model)).Select(model => model.Name);
        await gates.SettleOffersAsync([.. wholeModels], cancellation);
        await gated.OfferAsync(pass, polls, cancellation);
    }

    private async Task<PollRound> BeginRoundAsync(Pass pass, CancellationToken cancellation)
    {
        var state = pass.State;
        var (database, now) = await session.IdentifyAsync(cancellation);
        var isOther = state.Database?.IsSameAs(database) is false;
        if (!pass.IsDryRun)
        {
            state.OtherDatabase = isOther ? database : null;
            state.Database = isOther ? state.Database : state.Database?.FilledFrom(database) ?? database;
            state.Protocol = session.Protocol;
        }

        return isOther ? throw RegistryException.OtherDatabase() : new(now);
    }

    private async Task PollAsync(
        Pass pass, IEnumerable<FollowedModel> models, PollRound round, CancellationToken cancellation)
    {
        var startedAt = clock.GetUtcNow();
        Task PollOneAsync(FollowedModel model) => pass.State.Marks.ContainsKey(model.Name)
            ? poller.PollAsync(pass, model, round, cancellation)
            : poller.BeginAsync(pass, model, round, cancellation);

        await ForEachAsync(pass, models, PollOneAsync, cancellation);
        if (pass.IsDryRun)
            return;

        if (pass.Problems is [])
            pass.State.CaughtUpAt = startedAt;

        await SaveAsync(pass, cancellation);
    }

    // A dry run's polls are real ones, and are not counted in its report.
    private async Task PollMeanwhileAsync(Pass pass, CancellationToken cancellation)
    {
        if (pass.State.Marks.Count == 0)
            return;

        var real = pass.IsDryRun ? new Pass(pass.Plan, pass.State, pass.Turn, isDryRun: false) : pass;
        await PollAsync(real, real.Readable, await BeginRoundAsync(real, cancellation), cancellation);
    }

    private async Task SweepAsync(Pass pass, FollowedModel model, PollTimer polls, CancellationToken cancellation)
    {
        var startedAt = clock.GetUtcNow();
        pass.HasSwept = true;
        await sweep.RunAsync(pass, model, polls, cancellation);
        if (pass.IsDryRun)
            return;

        var marks = pass.State.Marks;
        marks[model.Name] = marks[model.Name] with { Signature = model.Signature, SweptAt = startedAt };
        await SaveAsync(pass, cancellation);
    }

    /// <summary>One model's problem stops no other model.</summary>
    private async Task ForEachAsync(
        Pass pass, IEnumerable<FollowedModel> models, Func<FollowedModel, Task> work, CancellationToken cancellation)
    {
        foreach (var model in models.Where(model => pass.Readable.Contains(model)))
        {
            try
            {
                await work(model);
            }
            catch (RegistryException problem) when (!problem.StopsEverything)
            {
                // Odoo's error does not say which right or field is missing, but a new plan does.
                session.Close();
                var plan = await session.PlanAsync(pass.State, cancellation);
                var cause = plan.Problems.FirstOrDefault(found => found.Model == model.Name);
                pass.Problems.Add(cause ?? RegistryProblem.From(problem, model.Name));
            }
        }
    }

    private bool IsDueForSweep(ModelMark mark) => clock.GetUtcNow() - mark.SweptAt >= BetweenSweeps;

    private PassReport ReportOf(Pass pass, DateTimeOffset startedAt) => new(startedAt, clock.GetUtcNow())
    {
        IsDryRun = pass.IsDryRun,
        IsSweep = pass.HasSwept,
        Models = [.. pass.Plan.Models.Select(pass.CountsOf)],
        Problems = pass.Problems,
        Notes = [.. pass.Plan.Notes, .. WhatWouldWait(pass)],
        Examples = pass.Examples,
    };

    private static IEnumerable<string> WhatWouldWait(Pass pass)
    {
        if (GateStore.GateFor(pass.FirstOffers) is Gate.Waiting)
            yield return $"{pass.FirstOffers} offers would wait for an operator to choose programmes and cycles.";
        if (GateStore.GateFor(pass.Endings) is Gate.Waiting)
            yield return $"{pass.Endings} deletions and superseded credentials would wait for an operator.";
    }

    private Task RememberAsync(Pass pass, PassReport report, CancellationToken cancellation)
    {
        // The examples are personal, and an erasure would not reach them here.
        pass.State.LastPass = report with { Examples = [] };
        if (report.Models.Any(counts => counts != new ModelCounts(counts.Model)))
            pass.State.LastBusyPass = pass.State.LastPass;

        return SaveAsync(pass, cancellation);
    }

    private async Task SaveAsync(Pass pass, CancellationToken cancellation)
    {
        await pass.Turn.EnsureHeldAsync(cancellation);
        await states.SaveAsync(pass.State, cancellation);
    }
}
