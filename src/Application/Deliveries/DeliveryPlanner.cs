using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Deliveries;

/// <summary>Adds to a change the messages that its events call for, whichever command made it.</summary>
internal sealed class DeliveryPlanner(DeliverySettings settings, ServiceKeys keys)
{
    public void Queue(Change change)
    {
        // After an erasure there is nobody to write to, and no key to name a record by.
        if (settings.Rates.Count == 0 || change.Erasure is not null)
            return;

        change.Append([.. change.Events.SelectMany(happened => happened is OfferCreated { Origin: not OfferOrigin.Refresh } created ? ToPerson(change, created) : ToRegistry(change, happened))]);
        change.Deliveries = [.. change.Events.OfType<DeliveryQueued>().Select(queued => SendDelivery.For(queued.Channel, queued.DeliveryId))];
    }

    public DeliveryChannel[] Reachable(Person person)
    {
        var addressee = new Addressee(person);
        return [.. settings.Channels.Where(channel => addressee.AddressFor(channel) is not null)];
    }

    private DeliveryQueued[] ToPerson(Change change, OfferCreated created) =>
        DeliveryDecider.Plan(Offer.Evolve(null, created), Reachable(AsChanged(change, created.Basis.PersonId)), [], change.NewId, change.Stamp);

    private DeliveryQueued[] ToRegistry(Change change, DomainEvent happened)
    {
        DeliveryContent? content = happened switch
        {
            CredentialIssued => DeliveryContent.Issued,
            CredentialSuspended => DeliveryContent.Suspended,
            CredentialReinstated => DeliveryContent.Reinstated,
            CredentialRevoked => DeliveryContent.Revoked,
            _ => null,
        };
        return settings.Webhook is null || content is null
            ? []
            : [new(change.NewId(), change.Read.Found!.File.Record.Id, null, Credential.IdIn(happened), DeliveryChannel.Webhook, content.Value, change.Stamp)];
    }

    private Person AsChanged(Change change, Guid personId)
    {
        if (change.NewPerson is { } added)
            return new PersonRow(added.Id, added.WrappedKey, added.Profile, 0).Unwrap(keys);

        var person = change.Read.Named?.Id == personId ? change.Read.Named : change.Read.Found!.Owner;
        return change.NewProfile is { } changed ? person with { SealedProfile = changed.Profile } : person;
    }
}
