using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.Deliveries;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Api.Issuances;
using Issuant.Application.Offers;
using Issuant.Domain;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;

namespace Issuant.Api.Offers;

[OperatorsAndAuditors]
[GraphQLName("Offer")]
[GraphQLDescription("An invitation to a wallet to collect one credential.")]
internal sealed class OfferNode(Offer offer, DateTimeOffset? asOf = null) : BasedNode(offer.Basis)
{
    [GraphQLDescription("Names the offer, and redeems nothing.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => offer.Id.ToString();

    [GraphQLDescription("When it was made.")]
    public DateTimeOffset CreatedAt => offer.Created.At;

    [GraphQLDescription("Who caused it.")]
    public string CreatedBy => offer.Created.By;

    [GraphQLDescription("When it expires unless redeemed.")]
    public DateTimeOffset ExpiresAt => offer.ExpiresAt;

    [GraphQLDescription("How many wrong PINs were tried. Five lock it.")]
    public int WrongPins => offer.WrongPins;

    [GraphQLDescription("Why it was cancelled, if it was.")]
    public Cause? Cause => offer.CancelledFor;

    [GraphQLDescription("Its state now, or at asOf.")]
    public OfferState GetState(TimeProvider clock) => offer.StateAt(asOf ?? clock.GetUtcNow());

    [Operators]
    [GraphQLDescription("The link for a wallet or a QR code, while the offer is pending. Never with asOf.")]
    public string? GetUri(OfferSecrets secrets, TimeProvider clock) => IsPending(clock) ? secrets.Uri(offer) : null;

    [Operators]
    [GraphQLDescription("A longer link that holds the whole offer, for wallets that cannot fetch one.")]
    public string? GetUriByValue(OfferSecrets secrets, TimeProvider clock) => IsPending(clock) ? secrets.UriByValue(offer) : null;

    [Operators]
    [GraphQLDescription("A link that holds no code: the wallet sends the person to sign in.")]
    public string? GetUriWithSignIn(OfferSecrets secrets, TimeProvider clock) => IsPending(clock) ? secrets.Uri(offer, LinkKind.SignIn) : null;

    [Operators]
    [GraphQLDescription("A link for wallets built on drafts 13 and 14 of OpenID4VCI.")]
    public string? GetUriForDraft13(OfferSecrets secrets, TimeProvider clock) => IsPending(clock) ? secrets.Uri(offer, LinkKind.Draft13) : null;

    [GraphQLDescription("Whether its wallet is waiting for approveIssuance or rejectIssuance.")]
    public bool GetAwaitsApproval(TimeProvider clock) => offer.AwaitsApprovalAt(asOf ?? clock.GetUtcNow());

    [Operators]
    [GraphQLDescription("The PIN, if it needs one and is pending. Hand it over apart from the link.")]
    public string? GetTxCode(OfferSecrets secrets, TimeProvider clock) => IsPending(clock) ? secrets.Pin(offer) : null;

    [Operators]
    [GraphQLDescription("The offer page that messages link to, while the offer is pending.")]
    public string? GetPageUrl(OfferSecrets secrets, TimeProvider clock) => IsPending(clock) ? secrets.PageUrl(offer) : null;

    [HotChocolate.CostAnalysis.Types.ListSize(AssumedSize = 3)]
    [GraphQLDescription("Its messages, oldest first and at most 30. With none, nothing was sent.")]
    public async Task<IReadOnlyList<DeliveryNode>> GetDeliveriesAsync(OfferDeliveriesLoader deliveries, CancellationToken cancellation) =>
        [.. (await deliveries.LoadRequiredAsync(offer.Id, cancellation)).Select(delivery => new DeliveryNode(delivery))];

    [GraphQLDescription("Whether it is pending and needs a PIN that no message has carried or is about to.")]
    public async Task<bool> GetStaffMustHandOverPinAsync(OfferDeliveriesLoader deliveries, TimeProvider clock, CancellationToken cancellation) =>
        DeliveryDecider.StaffMustHandOverPin(offer, await deliveries.LoadRequiredAsync(offer.Id, cancellation), clock.GetUtcNow());

    [GraphQLDescription("The credential that came of it.")]
    public Task<CredentialNode?> GetCredentialAsync(IResolverContext context) => CredentialQueries.FindAsync(context, offer.CredentialId, asOf);

    [UsePaging(IncludeTotalCount = false)]
    [GraphQLDescription("Its events, oldest first.")]
    public Task<Connection<EventNode>> GetHistoryAsync(IResolverContext context) => HistoryQueries.PageAsync(context, new() { Stream = offer.Id, To = asOf });

    private bool IsPending(TimeProvider clock) => asOf is null && GetState(clock) is OfferState.Pending;
}
