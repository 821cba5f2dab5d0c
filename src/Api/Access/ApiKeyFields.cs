using System.Security.Claims;
using Issuant.Api.GraphQL;
using Issuant.Application.Access;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Access;

[OperatorsAndAuditors]
[GraphQLName("ApiKey")]
[GraphQLDescription("A caller's key, without its secret.")]
internal sealed class ApiKeyNode(ApiKey key)
{
    [GraphQLDescription("Names the key, and opens nothing.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => key.Id.ToString();

    [GraphQLDescription("How events name whoever used it.")]
    public string Actor => Actors.ApiKey(key.Id);

    [GraphQLDescription("The system or desk that it is for.")]
    public string Name => key.Name;

    [GraphQLDescription("What it may do.")]
    public Role Role => key.Role;

    [GraphQLDescription("When it was made.")]
    public DateTimeOffset CreatedAt => key.Created.At;

    [GraphQLDescription("When it was revoked, if it was.")]
    public DateTimeOffset? RevokedAt => key.Revoked?.At;
}

[Admins]
internal sealed record CreateApiKeyPayload(
    [property: GraphQLDescription("The secret. It is shown this once, and only its hash is kept.")] string? Key,
    [property: GraphQLDescription("The new key's details.")] ApiKeyNode? ApiKey);

[ExtendObjectType(OperationTypeNames.Query)]
internal static class ApiKeyQueries
{
    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("API keys, oldest first.")]
    public static IEnumerable<ApiKeyNode> GetApiKeys(CatalogueCache catalogues) =>
        catalogues.Latest.ApiKeys.Values.OrderBy(key => key.Id).Select(key => new ApiKeyNode(key));
}

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class ApiKeyMutations
{
    [Admins]
    [GraphQLDescription("Makes an API key with one role.")]
    public static Task<FieldResult<CreateApiKeyPayload, InvalidInputError, NotFoundError, RuleError>> CreateApiKeyAsync(
        [GraphQLDescription("The system or desk that it is for. Auditors see it and it is never erased, so name no person.")] string name,
        [GraphQLDescription("What it may do.")] Role role,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        bus.SendAsync(new CreateApiKey(name, role) { By = caller.Actor() }, cancellation).AnswerAsync(created => new CreateApiKeyPayload(created.Key, new(created.ApiKey)));

    [Admins]
    [UseMutationConvention(PayloadFieldName = "apiKey")]
    [GraphQLDescription("Revokes an API key, at once and on every node.")]
    public static Task<FieldResult<ApiKeyNode, InvalidInputError, NotFoundError, RuleError>> RevokeApiKeyAsync(
        [GraphQLDescription("The key's id, not its secret."), GraphQLType<NonNullType<IdType>>] string id, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        bus.SendAsync(new RevokeApiKey(Ids.Parse(id)) { By = caller.Actor() }, cancellation).AnswerAsync(key => new ApiKeyNode(key));
}
