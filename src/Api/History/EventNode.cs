using System.Globalization;
using System.Text.Json;
using Issuant.Api.GraphQL;
using Issuant.Application.Catalogues;
using Issuant.Application.History;
using Issuant.Domain;
using Issuant.Domain.Revocations;

namespace Issuant.Api.History;

[OperatorsAndAuditors]
[GraphQLName("Event")]
[GraphQLDescription("One thing that happened. It never changes.")]
internal sealed class EventNode(PastEvent stored)
{
    [GraphQLDescription("Its place among all events. Sequences rise, and can have gaps.")]
    public long Sequence => stored.Sequence;

    [GraphQLDescription("Give it as after, to go on from here in history or in the subscription.")]
    public string Cursor => stored.Sequence.ToString(CultureInfo.InvariantCulture);

    [GraphQLDescription("Its stored name, as in credential_revoked.")]
    public string Kind => stored.Kind;

    [GraphQLDescription("The stream that it belongs to.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Stream => stored.Happened.StreamId.ToString();

    [GraphQLDescription("When it happened, by the clock of the node that decided it.")]
    public DateTimeOffset At => stored.Happened.Stamp.At;

    [GraphQLDescription("Who caused it, as in wallet, system or api-key:{id}.")]
    public string Actor => stored.Happened.Stamp.By;

    [GraphQLDescription("Its ids, versions and coded causes, with nothing personal or secret. A personId in it is a pseudonym.")]
    public JsonElement Details => JsonSerializer.SerializeToElement(stored.Details());

    [GraphQLDescription("The name of the actor's API key, if it is one.")]
    public string? GetActorName(CatalogueCache catalogues) => catalogues.Latest.ApiKeys.Values.FirstOrDefault(key => Actors.ApiKey(key.Id) == Actor)?.Name;

    [Operators]
    [GraphQLDescription("What the operator wrote, if it changed a credential's status.")]
    public async Task<string?> GetReasonAsync(CredentialLoader credentials, PersonLoader people, CancellationToken cancellation)
    {
        if (stored.Happened is not RevocationEvent { Reason: { } reason } change)
            return null;

        var credential = await credentials.LoadRequiredAsync(change.CredentialId, cancellation);
        return (await people.LoadAsync(credential.Issuance.Basis.PersonId, cancellation))?.OpenReason(reason, credential.Id, change.Stamp);
    }

    internal static long? SequenceIn(string? cursor) => cursor is null ? null
        : long.TryParse(cursor, NumberStyles.None, CultureInfo.InvariantCulture, out var sequence) ? sequence
        : throw Connections.Refuse("BAD_CURSOR", "after is not an event's cursor.");
}
