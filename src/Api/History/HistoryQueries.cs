using System.Text.Json;
using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.Http;
using Issuant.Application.Commands;
using Issuant.Application.History;
using Issuant.Application.People;

namespace Issuant.Api.History;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class HistoryQueries
{
    [OperatorsAndAuditors]
    [UsePaging(IncludeTotalCount = false)]
    [GraphQLDescription("Events by sequence, newest first. Every filter that is given must hold.")]
    public static Task<Connection<EventNode>> GetHistoryAsync(
        IResolverContext context,
        [GraphQLDescription("A stream's id."), GraphQLType<IdType>] string? stream,
        [GraphQLDescription("Stored names, as in credential_revoked.")] string[]? kinds,
        [GraphQLDescription("Who caused them, as in wallet or api-key:{id}.")] string? actor,
        [GraphQLDescription("At or after this time.")] DateTimeOffset? from,
        [GraphQLDescription("At or before this time.")] DateTimeOffset? to,
        [GraphQLDescription("A record, with its offers and credentials."), GraphQLType<IdType>] string? recordId,
        [GraphQLDescription("A credential, with the offer that it came of."), GraphQLType<IdType>] string? credentialId,
        [GraphQLDescription(ScopeFilter.PseudonymHelp), GraphQLType<IdType>] string? pseudonym,
        [GraphQLDescription("Turns the order round. Unless narrowed to streams, it then ends where the audit log does, so that paging skips nothing.")] bool oldestFirst = false) =>
        PageAsync(
            context,
            new() { Stream = Id(stream), Kinds = kinds, Actor = actor, From = from, To = to, RecordId = Id(recordId), CredentialId = Id(credentialId), PersonId = Id(pseudonym) },
            oldestFirst);

    [Operators]
    [GraphQLDescription("All that is held about one person. Null if they are unknown or erased.")]
    public static async Task<SubjectAccessNode?> GetSubjectAccessAsync(
        [GraphQLDescription("The registry's id of the person.")] string subjectId, PeopleDirectory people, CancellationToken cancellation) =>
        await people.FindAsync(subjectId, cancellation) is { } person ? new(person) : null;

    internal static async Task<Connection<EventNode>> PageAsync(IResolverContext context, HistoryFilter filter, bool oldestFirst = true)
    {
        var request = new HistoryPage(context.ArgumentValue<int?>("first") ?? GraphQLServices.DefaultPageSize, EventNode.SequenceIn(context.ArgumentValue<string?>("after")), oldestFirst);
        var page = (await context.Service<HistoryReader>().PageAsync(filter, request, context.RequestAborted)).OrError();

        Edge<EventNode>[] edges = [.. page.Items.Select(stored => new EventNode(stored)).Select(node => new Edge<EventNode>(node, node.Cursor))];
        return new(edges, new ConnectionPageInfo(page.HasMore, request.After is not null, edges.FirstOrDefault()?.Cursor, edges.LastOrDefault()?.Cursor));
    }

    private static Guid? Id(string? id) => id is null ? null : Ids.Parse(id);
}

internal static class QueryRefusals
{
    public static T OrError<T>(this Outcome<T> outcome) => outcome.Refusal is { } refusal ? throw Connections.Refuse(refusal.Code.Spelled(), refusal.Message) : outcome.Value;
}

[Operators]
[GraphQLName("SubjectAccess")]
[GraphQLDescription("The answer to a person who asks what is held about them.")]
internal sealed class SubjectAccessNode(Person person)
{
    [GraphQLDescription("Their profile, DID, every version of every record, offers, credentials and events. Nothing in it redeems.")]
    public Task<JsonElement> GetDocumentAsync([Service] SubjectAccess access, CancellationToken cancellation) => access.ExportAsync(person, cancellation);
}
