using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Vault;

namespace Issuant.Application.Records;

/// <summary>Adds a person, or their new profile, to a change.</summary>
internal sealed class ProfileWriter(ServiceKeys keys, Contacts contacts, People.PhoneNumbers phones)
{
    /// <summary>The profile as a posted record leaves it.</summary>
    /// <param name="merged">The record, with what it keeps of the stored one.</param>
    /// <param name="isNews">False for a record sent again, which must not bring back what another replaced.</param>
    public JsonObject Update(Person person, IncomingRecord incoming, JsonObject merged, bool isNews, Change change)
    {
        var before = person.Profile();
        var profile = isNews ? ProfileMerge.Over(incoming, before) : before.DeepClone().AsObject();
        ProfileMerge.Learn(profile, incoming.Shape, merged);
        PersonPhones.Choose(profile, phones);
        if (JsonNode.DeepEquals(profile, before))
            return profile;

        if (change.Read.Named is not null)
        {
            Replace(person, before, profile, change);
            return profile;
        }

        var lookup = keys.PersonLookup(incoming.PersonId);
        var didLookup = keys.DidLookup(person.DidId);
        var sealedProfile = person.SealProfile(profile);
        var wrappedKey = person.WrapKey(keys);
        change.NewPerson = new(person.Id, lookup, didLookup, wrappedKey, sealedProfile, contacts.LookupsOf(profile));
        return profile;
    }

    public void Replace(Person person, JsonObject before, JsonObject profile, Change change)
    {
        change.NewProfile = new(person.Id, person.Revision, person.SealProfile(profile), contacts.LookupsOf(profile));
        if (ProfileMerge.IsDisabled(profile) != ProfileMerge.IsDisabled(before))
            change.Message = new FollowPerson(person.Id) { By = change.Stamp.By };
    }
}
