using System.Globalization;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Application.Connectors.Passes;

/// <summary>
/// What one round of polling has seen. Followed models share it, so that each of Odoo's is asked once.
/// </summary>
internal sealed class PollRound(DateTimeOffset startedAt)
{
    /// <summary>By the registry's clock.</summary>
    public DateTimeOffset StartedAt => startedAt;

    public Dictionary<(string Model, DateTimeOffset Since), RecentRows> Seen { get; } = [];
}

/// <summary>
/// Reads again the rows that changed, or that link to something that did. A payment, a phone or a cycle has its own
/// <c>write_date</c>, and leaves the entitlement's alone.
/// </summary>
internal sealed class Poller(OdooClient odoo, RowWriter writer, RowStore rows)
{
    /// <summary>A row is dated when its transaction starts, so a late commit shows up in the past.</summary>
    public static readonly TimeSpan Overlap = TimeSpan.FromMinutes(10);

    // Spares reading the whole overlap again at every poll. Losing it costs one such reading, and nothing else.
    private readonly Dictionary<(string Model, string Path), RecentRows> _remembered = [];

    public void Forget() => _remembered.Clear();

    /// <summary>Sets a model's first mark. A sweep must follow, for all that is older.</summary>
    public async Task BeginAsync(Pass pass, FollowedModel model, PollRound round, CancellationToken cancellation)
    {
        var mark = new ModelMark(Since: round.StartedAt, Begun: round.StartedAt);
        Advance(pass, model, mark, await LookAsync(pass, model, mark, round, cancellation));
    }

    public async Task PollAsync(Pass pass, FollowedModel model, PollRound round, CancellationToken cancellation)
    {
        var mark = pass.State.Marks[model.Name];
        var seen = await LookAsync(pass, model, mark, round, cancellation);

        var ids = new SortedSet<long>();
        foreach (var (source, recent) in seen)
        {
            var changed = recent.ChangedSince(_remembered.GetValueOrDefault((model.Name, source.Path)));
            foreach (var some in changed.Chunk(OdooClient.IdsPerCall))
                ids.UnionWith(await RowsTouchedAsync(model, source, some, cancellation));
        }

        foreach (var page in ids.Chunk(RowReader.PageSize))
            await writer.ReadAgainAsync(pass, model, page, cancellation);

        if (!pass.IsDryRun)
            Advance(pass, model, mark with { Since = round.StartedAt }, seen);
    }

    private async Task<List<(Source, RecentRows)>> LookAsync(
        Pass pass, FollowedModel model, ModelMark mark, PollRound round, CancellationToken cancellation)
    {
        List<(Source, RecentRows)> seen = [];
        foreach (var source in model.Root.WithLinked().Where(source => source.IsWatched))
        {
            var question = (source.Model, mark.Since);
            if (!round.Seen.TryGetValue(question, out var recent))
            {
                var fields = StoredFieldsOf(source.Model, pass.Plan);
                recent = await RecentRows.ReadAsync(odoo, source.Model, fields, mark.Since - Overlap, cancellation);
                round.Seen[question] = recent;
            }

            seen.Add((source, recent));
        }

        return seen;
    }

    private static IEnumerable<string> StoredFieldsOf(string model, ReadPlan plan) =>
        from source in plan.Models.SelectMany(followed => followed.Root.WithLinked())
        where source.Model == model
        from field in source.Fields
        where field.Value is { IsStored: true, IsList: false }
        select field.Key;

    private async Task<IEnumerable<long>> RowsTouchedAsync(
        FollowedModel model, Source source, long[] changed, CancellationToken cancellation)
    {
        if (source == model.Root)
            return changed;

        var linking = odoo.SearchAllAsync(model.Root.Model, Condition.In(source.Path, changed), ["id"], cancellation);
        var ids = await linking.Select(OdooClient.IdOf).ToListAsync(cancellation);
        if (source != model.People)
            return ids;

        // No search finds the memberships of a person who was just disabled, because a rule hides them.
        var people = changed.Select(id => id.ToString(CultureInfo.InvariantCulture));
        var known = await rows.OfPeopleAsync(people, cancellation);
        return ids.Concat(known.Where(row => row.Model == model.Name).Select(row => row.Id));
    }

    private void Advance(Pass pass, FollowedModel model, ModelMark mark, List<(Source, RecentRows)> seen)
    {
        pass.State.Marks[model.Name] = mark;
        foreach (var (source, recent) in seen)
            _remembered[(model.Name, source.Path)] = recent;
    }
}
