using HotChocolate.AspNetCore;
using HotChocolate.Execution.Configuration;
using Issuant.Api.Access;
using Issuant.Api.History;
using Issuant.Api.Http;
using Issuant.Api.Issuances;
using Issuant.Api.Offers;
using Issuant.Api.Revocations;
using Issuant.Api.Wallets;

namespace Issuant.Api.GraphQL;

internal static class GraphQLServices
{
    public const int MaxDepth = 12;
    public const int MaxPageSize = 100;
    public const int DefaultPageSize = 50;
    public const int MaxCost = 50_000;
    public const int MaxBodyBytes = 512 * 1024;

    public static void AddIssuantGraphQL(this IServiceCollection services) => services
        .AddGraphQLServer(maxAllowedRequestSize: MaxBodyBytes)
        .AddLimits()
        .AddTypeDiscoveryHandler(context => new InternalTypes(context.TypeInspector))
        .AddEnums()
        .AddHistory()
        .TryAddTypeInterceptor<GeneratedDescriptions>()
        .TryAddTypeInterceptor<ClosedByDefault>()
        .AddAuthorizationHandler<RoleCheck>()
        .AddApplicationService<ILogger<FaultFilter>>()
        .AddErrorFilter<FaultFilter>()
        .AddMutationConventions(applyToAllMutations: true)
        .AddErrorInterfaceType<IUserError>()
        .AddQueryType(query => query.Description("Every answer includes all changes acknowledged before it was asked for."))
        .AddMutationType(mutation => mutation.Description("A refusal comes back in the payload's errors, and changes nothing."))
        .AddTypeExtension(typeof(WalletQueries))
        .AddTypeExtension(typeof(CredentialQueries))
        .AddTypeExtension(typeof(OfferQueries))
        .AddTypeExtension(typeof(OfferMutations))
        .AddTypeExtension(typeof(ApprovalQueries))
        .AddTypeExtension(typeof(ApprovalMutations))
        .AddTypeExtension(typeof(Deliveries.DeliveryQueries))
        .AddTypeExtension(typeof(Deliveries.DeliveryMutations))
        .AddDataLoader<Deliveries.OfferDeliveriesLoader>()
        .AddTypeExtension(typeof(RevocationMutations))
        .AddTypeExtension(typeof(Types.TypeQueries)).AddTypeExtension(typeof(Types.TypeMutations))
        .AddTypeExtension(typeof(IssuanceMutations))
        .AddTypeExtension(typeof(Records.RecordQueries))
        .AddTypeExtension(typeof(StatusLists.StatusListQueries))
        .AddTypeExtension(typeof(Signing.SigningKeyQueries))
        .AddTypeExtension(typeof(Signing.SigningKeyMutations))
        .AddTypeExtension(typeof(Batches.BatchQueries))
        .AddTypeExtension(typeof(Batches.BatchMutations))
        .AddTypeExtension(typeof(Connectors.RegistryQueries))
        .AddTypeExtension(typeof(Connectors.RegistryMutations))
        .AddTypeExtension(typeof(Audit.ProofQueries))
        .AddTypeExtension(typeof(Erasures.ErasureMutations))
        .AddDataLoader<Signing.LiveCountLoader>()
        .AddTypeExtension(typeof(ApiKeyQueries))
        .AddTypeExtension(typeof(ApiKeyMutations))
        .AddDataLoader<PersonLoader>()
        .AddDataLoader<RecordLoader>()
        .AddDataLoader<OfferLoader>()
        .AddDataLoader<CredentialLoader>();

    public static void MapIssuantGraphQL(this IEndpointRouteBuilder routes) => routes.MapGraphQLHttp("/graphql").AllowAnyKey().Add(route =>
    {
        // HotChocolate would read it first, and take the server's refusal for a fault.
        var answer = route.RequestDelegate!;
        route.RequestDelegate = context => context.Request.ContentLength > MaxBodyBytes ? throw Bodies.TooLarge(MaxBodyBytes) : answer(context);
    });

    private static IRequestExecutorBuilder AddLimits(this IRequestExecutorBuilder graphQL) => graphQL
        // The route already demands an API key.
        .DisableIntrospection(false)
        .AddMaxExecutionDepthRule(MaxDepth, skipIntrospectionFields: true)
        .ModifyCostOptions(cost => (cost.MaxFieldCost, cost.MaxTypeCost) = (MaxCost, MaxCost))
        .ModifyPagingOptions(paging => (paging.MaxPageSize, paging.DefaultPageSize, paging.AllowBackwardPagination, paging.IncludeTotalCount) = (MaxPageSize, DefaultPageSize, false, true))
        .ModifyRequestOptions(request => request.IncludeExceptionDetails = false)
        // Each request of a batch would get the whole cost limit to itself.
        .ModifyServerOptions(server => server.Batching = AllowedBatching.None)
        // A query in a URL would put a person's id in every proxy's log.
        .ModifyServerOptions(server => (server.EnableGetRequests, server.EnableMultipartRequests) = (false, false));
}
