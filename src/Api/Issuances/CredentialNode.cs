using System.Text.Json;
using HotChocolate.Resolvers;
using HotChocolate.Types.Pagination;
using Issuant.Api.GraphQL;
using Issuant.Api.History;
using Issuant.Api.Offers;
using Issuant.Application.Issuances;
using Issuant.Domain;
using Issuant.Domain.Issuances;

namespace Issuant.Api.Issuances;

[OperatorsAndAuditors]
[GraphQLName("Credential")]
[GraphQLDescription("One issuance, with all its copies.")]
internal sealed class CredentialNode(Credential credential, DateTimeOffset? asOf = null) : BasedNode(credential.Issuance.Basis)
{
    [GraphQLDescription("Names it here. The signed credential does not hold it.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => credential.Id.ToString();

    [GraphQLDescription("When it was issued. The signed credential holds a rounded time.")]
    public DateTimeOffset IssuedAt => credential.Issuance.Issued.At;

    [GraphQLDescription("When it begins to be valid, if its type says. Verifiers refuse it before then.")]
    public DateTimeOffset? NotBefore => credential.Issuance.NotBefore;

    [GraphQLDescription("When it expires.")]
    public DateTimeOffset ExpiresAt => credential.Issuance.ExpiresAt;

    [GraphQLDescription("What the wallet last said became of it, if it said.")]
    public WalletReport? WalletReport => credential.Reports?[^1];

    [GraphQLDescription("How many copies were signed. They share one state.")]
    public int Copies => credential.Issuance.Copies.Count;

    [GraphQLDescription("Why it was revoked, if it was.")]
    public Cause? Cause => credential.Revocation.RevokedFor;

    [GraphQLDescription("When it was last suspended, reinstated or revoked.")]
    public DateTimeOffset? StatusChangedAt => credential.Revocation.Changed?.At;

    [GraphQLDescription("Who last suspended, reinstated or revoked it.")]
    public string? StatusChangedBy => credential.Revocation.Changed?.By;

    [GraphQLDescription("Its state now, or at asOf.")]
    public CredentialState GetState(TimeProvider clock) => credential.StateAt(asOf ?? clock.GetUtcNow());

    [Operators]
    [GraphQLDescription("What the operator wrote when last changing its status.")]
    public async Task<string?> GetReasonAsync(PersonLoader people, CancellationToken cancellation) =>
        credential.Revocation is { Reason: { } reason, Changed: { } stamp }
            ? (await people.LoadAsync(credential.Issuance.Basis.PersonId, cancellation))?.OpenReason(reason, credential.Id, stamp)
            : null;

    [Operators]
    [GraphQLDescription("The claims as issued.")]
    public async Task<JsonElement?> GetClaimsAsync(PersonLoader people, CancellationToken cancellation) =>
        await people.LoadAsync(credential.Issuance.Basis.PersonId, cancellation) is { } owner
            ? JsonSerializer.SerializeToElement(CredentialSigner.OpenClaims(credential, owner))
            : null;

    [GraphQLDescription("The offer that it came of. Null where it was issued without one.")]
    public Task<OfferNode?> GetOfferAsync(IResolverContext context) => OfferQueries.FindAsync(context, credential.Issuance.OfferId, asOf);

    [GraphQLDescription("What it was made from, and on whose authority.")]
    public ProvenanceNode GetProvenance() => new(credential.Issuance, asOf);

    [UsePaging(IncludeTotalCount = false)]
    [GraphQLDescription("Its events and its offer's, oldest first.")]
    public Task<Connection<EventNode>> GetHistoryAsync(IResolverContext context) => HistoryQueries.PageAsync(context, new() { CredentialId = credential.Id, To = asOf });
}
