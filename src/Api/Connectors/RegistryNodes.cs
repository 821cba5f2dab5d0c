using System.Globalization;
using HotChocolate.CostAnalysis.Types;
using Issuant.Api.GraphQL;
using Issuant.Application.Connectors;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Api.Connectors;

[OperatorsAndAuditors]
[GraphQLName("Registry")]
[GraphQLDescription("The registry that the connector follows.")]
internal sealed class RegistryNode(ConnectorStatus status, GateStore gates)
{
    [GraphQLDescription("Its address.")]
    public string Url => status.Settings.Url.AbsoluteUri;

    [GraphQLDescription("The name of its database.")]
    public string Database => status.Settings.Database;

    [GraphQLDescription("JSON-2 or JSON-RPC. Null until it has answered.")]
    public string? Protocol => status.State.Protocol;

    [GraphQLDescription("The time between polls.")]
    public int PollSeconds => (int)status.Settings.PollInterval.TotalSeconds;

    [GraphQLDescription("How long ago the last poll began that read every model.")]
    public int LagSeconds => (int)status.Lag.TotalSeconds;

    [GraphQLDescription("When every row was last read. Null before the first sweep has ended.")]
    public DateTimeOffset? SweptAt => status.State.Marks.Values.Max(mark => mark.SweptAt);

    [GraphQLDescription("The last pass that ended, other than a dry run.")]
    public PassNode? LastPass => status.State.LastPass is { } report ? new(report) : null;

    [GraphQLDescription("The last pass that found any row to read.")]
    public PassNode? LastBusyPass => status.State.LastBusyPass is { } report ? new(report) : null;

    [GraphQLDescription("Whether another database answers at the address. Nothing is read until it is accepted.")]
    public bool OtherDatabase => status.State.OtherDatabase is not null;

    [GraphQLDescription("How many first offers wait for approveRegistryOffers.")]
    public int WaitingOffers => status.Waiting.Offers;

    [GraphQLDescription("How many deletions wait for approveRegistryEndings.")]
    public int WaitingDeletions => status.Waiting.Deletions;

    [GraphQLDescription("How many rows wait for approveRegistryEndings because they would replace a credential.")]
    public int WaitingSupersessions => status.Waiting.Supersessions;

    [GraphQLDescription("How many rows are refused.")]
    public int RefusedRows => status.Listed.GetValueOrDefault(RowState.Refused);

    [GraphQLDescription("How many rows that were read before are hidden now.")]
    public int HiddenRows => status.Listed.GetValueOrDefault(RowState.Hidden);

    [GraphQLDescription("How many rows were stored with a warning.")]
    public int WarnedRows => status.Listed.GetValueOrDefault(RowState.Warned);

    [GraphQLDescription("Whether a first pass, or one that somebody asked for, has yet to end.")]
    public async Task<bool> GetReadingAsync(PassRequests requests, CancellationToken cancellation)
    {
        var isInFirstPass = status.State.LastPass is null && status.State.Marks.Count > 0;
        return isInFirstPass || await requests.IsAnyOpenAsync(cancellation);
    }

    [Operators]
    [ListSize(AssumedSize = 50)]
    [GraphQLDescription("The offers that wait or were passed over, by programme and cycle.")]
    public async Task<IReadOnlyList<OfferGroupNode>?> GetOfferGroupsAsync(CancellationToken cancellation) =>
        [.. (await gates.OfferGroupsAsync(cancellation)).Select(group => new OfferGroupNode(group))];
}

[OperatorsAndAuditors]
[GraphQLName("RegistryPass")]
[GraphQLDescription("One reading of the registry.")]
internal sealed class PassNode(PassReport report)
{
    [GraphQLDescription("When it began.")]
    public DateTimeOffset StartedAt => report.StartedAt;

    [GraphQLDescription("When it ended.")]
    public DateTimeOffset EndedAt => report.EndedAt;

    [GraphQLDescription("Whether it read every row of a model, and not only those that changed.")]
    public bool Sweep => report.IsSweep;

    [ListSize(AssumedSize = 10)]
    [GraphQLDescription("What it did with each model's rows.")]
    public IReadOnlyList<ModelCountsNode> Models => [.. report.Models.Select(counts => new ModelCountsNode(counts))];

    [ListSize(AssumedSize = 10)]
    [GraphQLDescription("What kept it from reading everything. No problem ends a credential.")]
    public IReadOnlyList<ProblemNode> Problems => [.. report.Problems.Select(problem => new ProblemNode(problem))];

    [ListSize(AssumedSize = 10)]
    [GraphQLDescription("What is good to know, such as a model that the registry does not have.")]
    public IReadOnlyList<string> Notes => report.Notes;
}

[OperatorsAndAuditors]
[GraphQLName("RegistryCounts")]
[GraphQLDescription("What one pass did with one model's rows.")]
internal sealed class ModelCountsNode(ModelCounts counts)
{
    [GraphQLDescription("The registry's name for the model.")]
    public string Model => counts.Model;

    [GraphQLDescription("Rows that became a record.")]
    public int New => counts.New;

    [GraphQLDescription("Rows that changed their record.")]
    public int Changed => counts.Changed;

    [GraphQLDescription("Rows that said what was stored already.")]
    public int Unchanged => counts.Unchanged;

    [GraphQLDescription("Rows that could not be stored.")]
    public int Refused => counts.Refused;

    [GraphQLDescription("Rows that were read before, and that a rule hides.")]
    public int Hidden => counts.Hidden;

    [GraphQLDescription("Records that it ended because their row is gone.")]
    public int Deleted => counts.Deleted;

    [GraphQLDescription("Offers that it made, or set for their first day.")]
    public int Offered => counts.Offered;

    [GraphQLDescription("Credentials that it revoked.")]
    public int Revoked => counts.Revoked;
}

[OperatorsAndAuditors]
[GraphQLName("RegistryProblem")]
[GraphQLDescription("Why the registry, or one of its models, could not be read. It names nobody.")]
internal sealed class ProblemNode(RegistryProblem problem)
{
    [GraphQLDescription("For programs.")]
    public RegistryFault Fault => problem.Fault;

    [GraphQLDescription("For people, with what to do.")]
    public string Message => problem.Message;

    [GraphQLDescription("The source model that it stops. Null if it stops all.")]
    public string? Model => problem.Model;
}

[Operators]
[GraphQLName("RegistryOfferGroup")]
[GraphQLDescription("The offers that a first pass withheld, for one model, programme and cycle.")]
internal sealed class OfferGroupNode(OfferGroup group)
{
    [GraphQLDescription("Names it for approveRegistryOffers.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => group.Id.ToString();

    [GraphQLDescription("The source model.")]
    public string Model => group.Model;

    [GraphQLDescription("The programme's name, where the rows have one.")]
    public string? Program => group.Program;

    [GraphQLDescription("The cycle's name, where the rows have one.")]
    public string? Cycle => group.Cycle;

    [GraphQLDescription("How many offers it would bring, now or on their first day.")]
    public int Offers => group.Offers;

    [GraphQLDescription("Whether an operator left it out. It can still be approved.")]
    public bool PassedOver => group.IsPassedOver;
}

[Operators]
[GraphQLName("RegistryRow")]
[GraphQLDescription("One of the registry's rows that needs attention.")]
internal sealed class RowNode(RegistryRow row)
{
    [GraphQLDescription("The source model.")]
    public string Model => row.Model;

    [GraphQLDescription("Its id in the registry.")]
    public string RowId => row.Id.ToString(CultureInfo.InvariantCulture);

    [GraphQLDescription("The key of its record. Null if it was never stored.")]
    public string? RecordKey => row.Key;

    [GraphQLDescription("Why it is listed.")]
    public string? Problem => row.Problem;
}
