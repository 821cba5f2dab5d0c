using System.Security.Claims;
using Issuant.Api.Access;
using Issuant.Api.Batches;
using Issuant.Api.GraphQL;
using Issuant.Application.Batches;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Signing;
using Issuant.Domain.Catalogues;
using Issuant.Projections.Wallets;
using Marten;

namespace Issuant.Api.Signing;

internal enum SigningKeyState
{
    Current,
    Retired,
    Compromised,
}

[OperatorsAndAuditors]
[GraphQLName("SigningKey")]
[GraphQLDescription("A key that signs credentials and their status lists.")]
internal sealed class SigningKeyNode(SigningKey key)
{
    [GraphQLDescription("Names it here.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Id => key.Id.ToString();

    [GraphQLDescription("ES256 or EdDSA.")]
    public string Algorithm => key.Algorithm;

    [GraphQLDescription("When it was made.")]
    public DateTimeOffset CreatedAt => key.Added.At;

    [GraphQLDescription("The DID URL that credentials name it by.")]
    public string GetKid(Signers signers) => signers.Kid(Signers.PublicHalf(key));

    [GraphQLDescription("What it is still used for.")]
    public SigningKeyState GetState(CatalogueCache catalogues) =>
        key.Compromised is not null ? SigningKeyState.Compromised
        : catalogues.Latest.SigningKeys.SkipWhile(other => other.Id != key.Id).Skip(1).Any(later => later.Algorithm == key.Algorithm) ? SigningKeyState.Retired
        : SigningKeyState.Current;

    [GraphQLDescription("How many valid or suspended credentials it signed.")]
    public Task<int> GetLiveCredentialsAsync(LiveCountLoader counts, CancellationToken cancellation) => counts.LoadAsync(key.Id, cancellation);
}

internal sealed class LiveCountLoader(IDocumentStore store, TimeProvider clock, IBatchScheduler scheduler, DataLoaderOptions options) : BatchDataLoader<Guid, int>(scheduler, options)
{
    protected override async Task<IReadOnlyDictionary<Guid, int>> LoadBatchAsync(IReadOnlyList<Guid> keys, CancellationToken cancellationToken)
    {
        await using var session = store.QuerySession();
        return await session.LiveCredentialsByKeyAsync(clock.GetUtcNow(), cancellationToken);
    }
}

[ExtendObjectType(OperationTypeNames.Query)]
internal static class SigningKeyQueries
{
    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Signing keys, oldest first.")]
    public static IEnumerable<SigningKeyNode> GetSigningKeys(CatalogueCache catalogues) => catalogues.Latest.SigningKeys.Select(key => new SigningKeyNode(key));
}

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class SigningKeyMutations
{
    [Admins]
    [UseMutationConvention(PayloadFieldName = "signingKey")]
    [GraphQLDescription("Makes a new key for each algorithm in use, and gives the ES256 one. Old credentials keep verifying.")]
    public static Task<FieldResult<SigningKeyNode, InvalidInputError, NotFoundError, RuleError>> RotateSigningKeyAsync(ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation) =>
        bus.SendAsync(new RotateSigningKey { By = caller.Actor() }, cancellation).AnswerAsync(key => new SigningKeyNode(key));

    [Admins]
    [UseMutationConvention(PayloadFieldName = "batch")]
    [GraphQLDescription("Withdraws a key at once. A batch then revokes what it signed, and offers replacements.")]
    public static Task<FieldResult<BatchNode, InvalidInputError, NotFoundError, RuleError>> DeclareKeyCompromisedAsync(
        [GraphQLDescription("The key's id."), GraphQLType<NonNullType<IdType>>] string signingKeyId, ClaimsPrincipal caller, CommandBus bus, BatchViews batches, CancellationToken cancellation) =>
        bus.SettleAsync(new DeclareKeyCompromised(Ids.Parse(signingKeyId)) { By = caller.Actor() }, batches, cancellation);
}
