using Issuant.Api.GraphQL;
using Issuant.Api.Issuances;
using Issuant.Api.Offers;
using Issuant.Domain.Deliveries;
using Issuant.Projections.Deliveries;
using Marten;

namespace Issuant.Api.Deliveries;

[OperatorsAndAuditors]
[GraphQLName("Delivery")]
[GraphQLDescription("One message to a person, or one webhook to the registry. It holds no address.")]
internal sealed class DeliveryNode(Delivery delivery)
{
    [GraphQLDescription("Names the delivery.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => delivery.Id.ToString();

    [GraphQLDescription("How it travels.")]
    public DeliveryChannel Channel => delivery.Channel;

    [GraphQLDescription("What it carries.")]
    public DeliveryContent Content => delivery.Content;

    [GraphQLDescription("Its state now.")]
    public DeliveryState State => delivery.State;

    [GraphQLDescription("Why it is delayed, failed or was dropped.")]
    public DeliveryFailure? Failure => delivery.Failure;

    [GraphQLDescription("When it was queued.")]
    public DateTimeOffset QueuedAt => delivery.Queued.At;

    [GraphQLDescription("When it came into its state.")]
    public DateTimeOffset ChangedAt => delivery.ChangedAt;

    [GraphQLDescription("The offer that a message is about.")]
    public async Task<OfferNode?> GetOfferAsync(OfferLoader offers, CancellationToken cancellation) =>
        delivery.OfferId is { } id ? new(await offers.LoadRequiredAsync(id, cancellation)) : null;

    [GraphQLDescription("The credential that a webhook is about.")]
    public async Task<CredentialNode?> GetCredentialAsync(CredentialLoader credentials, CancellationToken cancellation) =>
        delivery.CredentialId is { } id ? new(await credentials.LoadRequiredAsync(id, cancellation)) : null;
}

internal sealed class OfferDeliveriesLoader(IDocumentStore store, IBatchScheduler scheduler, DataLoaderOptions options) : BatchDataLoader<Guid, Delivery[]>(scheduler, options)
{
    protected override async Task<IReadOnlyDictionary<Guid, Delivery[]>> LoadBatchAsync(IReadOnlyList<Guid> keys, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        var byOffer = (await session.DeliveriesOfAsync(keys, cancellationToken)).ToLookup(delivery => delivery.OfferId);
        return keys.ToDictionary(id => id, id => byOffer[id].ToArray());
    }
}
