using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Application.Connectors.Passes;

/// <summary>One reading of the registry while it runs, and what it has counted so far.</summary>
internal sealed class Pass(ReadPlan plan, ConnectorState state, Turn turn, bool isDryRun)
{
    private const int MostExamples = 20;

    private readonly Dictionary<string, ModelCounts> _counts = [];
    private readonly Dictionary<(string Model, long Id), ListedRow> _examples = [];
    private readonly HashSet<(string Model, long Id)> _polled = [];

    public ReadPlan Plan => plan;

    public ConnectorState State => state;

    public Turn Turn => turn;

    public bool IsDryRun => isDryRun;

    public List<RegistryProblem> Problems { get; } = [.. plan.Problems];

    /// <summary>The models that have met no problem in this pass.</summary>
    public FollowedModel[] Readable =>
        [.. plan.Models.Where(model => !Problems.Exists(problem => problem.Model == model.Name))];

    public bool HasSwept { get; set; }

    /// <summary>In a dry run, the offers that would count towards the limit of a first pass.</summary>
    public int FirstOffers { get; set; }

    /// <summary>In a dry run, the deletions and supersessions.</summary>
    public int Endings { get; set; }

    public IReadOnlyList<ListedRow> Examples => [.. _examples.Values];

    /// <summary>
    /// Until a sweep has read all its rows under today's types, nobody knows how many offers they bring.
    /// </summary>
    public bool IsFirstFor(FollowedModel model) =>
        state.Marks.GetValueOrDefault(model.Name)?.Signature != model.Signature;

    /// <summary>An old row that comes into view later, as when a rule is lifted, belongs to the first pass.</summary>
    public bool IsFirstFor(FollowedModel model, RowInHand row) =>
        IsFirstFor(model) || (row.Before.Key is null && row.WrittenAt < state.Marks[model.Name].Begun - Poller.Overlap);

    public void NotePolled(FollowedModel model, long[] ids) => _polled.UnionWith(ids.Select(id => (model.Name, id)));

    /// <summary>Such a row is counted already, unless it has changed again.</summary>
    public bool HasPolled(FollowedModel model, long id) => _polled.Contains((model.Name, id));

    public ModelCounts CountsOf(FollowedModel model)
    {
        if (!_counts.TryGetValue(model.Name, out var counts))
            _counts[model.Name] = counts = new(model.Root.Model);

        return counts;
    }

    public void Note(FollowedModel model, RegistryRow row)
    {
        if (row.Problem is null || row.IsEnding)
            return;

        // Warnings are many and mild, and must leave room for a refusal.
        var room = row.State is RowState.Warned ? MostExamples / 4 : MostExamples;
        if (_examples.Count < room)
            _examples[(model.Name, row.Id)] = new(model.Root.Model, row.Id, row.State, row.Problem);
    }
}
