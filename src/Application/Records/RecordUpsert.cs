using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>Works out what a posted record changes: itself, its person, and whatever rests on it.</summary>
internal sealed class RecordUpsert(Assessor assessor, ServiceKeys keys, Contacts contacts)
{
    public async Task<Outcome<PostedRecord>> DecideAsync(IncomingRecord incoming, Locator locator, Change change, CancellationToken cancellation)
    {
        var (catalogue, found, named, erased) = change.Read;
        var stored = found is null ? null : RecordContent.Open(found.File.Record, found.Owner);
        if (found is not null && stored!.IsNewerThan(incoming))
            return new PostedRecord(RecordResult.Stale, Pending(found.File, change.Now), [], []);

        if (erased)
        {
            // Whoever the key named before has lost it all the same.
            change.Append(found is null ? [] : RecordDecider.Withdraw(found.File, Cause.PersonChanged, change.Stamp));
            return Erasures.Refusals.AlreadyErased with { Fields = [new(incoming.Shape.PersonPath("id"), Erasures.Refusals.AlreadyErased.Message)] };
        }

        // A key that names another person ends the old record and starts a new one, so no stream links two people.
        var previous = found?.Owner.Id == named?.Id ? found?.File : null;
        var reassigned = previous is null ? found?.File : null;
        var person = named ?? Person.New(change.Now);
        using var held = person.Key.Hold();

        var content = new RecordContent(incoming.Key, incoming.Over(previous is null ? null : stored?.Fields));
        var changed = previous is not { Record.Withdrawn: false } || !JsonNode.DeepEquals(content.Fields, stored?.Fields);
        if (changed)
            incoming.Shape.PersonIn(content.Fields).SetProfile(UpdateProfile(incoming, person, locator, change));

        var judgements = await assessor.JudgeAsync(catalogue, incoming.Shape.Model.Name, previous, content.Fields, person, change.Now, cancellation);
        var takesAway = reassigned is not null || (previous is not null && judgements.Any(judgement => RecordDecider.TakesSupportAway(previous, judgement, change.Now)));
        if (!takesAway && judgements.Select(judgement => judgement.Current).FirstOrDefault(verdict => verdict.Standing is Standing.Unreadable) is { Objection: { } failure })
            return failure;

        string[] supports = [.. judgements.Where(judgement => judgement.Current.RefusalAt(change.Now) is null).Select(judgement => judgement.Type.Code)];
        var file = previous is null ? Create(incoming, content, supports, person, reassigned, locator, change)
            : changed ? Update(previous, content, supports, person, change)
            : previous;

        foreach (var judgement in judgements)
        {
            var newlySupported = changed && previous?.Record.Supports.Contains(judgement.Type.Code) is not true;
            var events = RecordDecider.Follow(file, judgement, newlySupported, change.NewId(), change.Stamp);
            change.Append(events);
            file = file.After(events);
        }

        var result = found is null ? RecordResult.New : changed ? RecordResult.Changed : RecordResult.Unchanged;
        return new PostedRecord(result, Pending(file, change.Now), [.. change.Events], [.. judgements.Select(Warning).OfType<string>()]);
    }

    private JsonObject UpdateProfile(IncomingRecord incoming, Person person, Locator locator, Change change)
    {
        var before = person.Profile();
        var profile = incoming.OverProfile(before);
        if (change.Read.Named is null)
            change.NewPerson = new(person.Id, locator.PersonLookup.GetValueOrDefault(), keys.DidLookup(person.DidId), person.WrapKey(keys), person.SealProfile(profile), contacts.LookupsOf(profile));
        else if (!JsonNode.DeepEquals(profile, before))
            change.NewProfile = new(person.Id, person.Revision, person.SealProfile(profile), contacts.LookupsOf(profile));
        return profile;
    }

    private static RecordFile Create(IncomingRecord incoming, RecordContent content, string[] supports, Person person, RecordFile? reassigned, Locator locator, Change change)
    {
        var id = change.NewId();
        var created = new RecordCreated(id, person.Id, incoming.Shape.Model.Name, content.Seal(id, 1, person), supports, change.Stamp);
        // An operator's hold is on the registry's record, whomever it names.
        DomainEvent[] holds = [.. (reassigned?.Record.HeldTypes ?? []).Select(type => new RecordHeld(id, type, change.Stamp))];

        change.Append([.. reassigned is null ? [] : RecordDecider.Withdraw(reassigned, Cause.PersonChanged, change.Stamp), created, .. holds]);
        change.NewRecord = new(id, locator.RecordLookup.GetValueOrDefault(), person.Id);
        return RecordFile.Open(created).After(holds);
    }

    private static RecordFile Update(RecordFile file, RecordContent content, string[] supports, Person person, Change change)
    {
        var (id, version) = (file.Record.Id, file.Record.Version + 1);
        var changed = new RecordChanged(id, version, content.Seal(id, version, person), supports, change.Stamp);
        change.Append(changed);
        return file.After(changed);
    }

    private static Offer[] Pending(RecordFile file, DateTimeOffset now) =>
        [.. file.Offers.Where(offer => offer.StateAt(now) is OfferState.Pending).OrderBy(offer => offer.Basis.Type, StringComparer.Ordinal)];

    private static string? Warning(Judgement judgement) => judgement.Current.Objection is { } objection ? $"{judgement.Type.Code}: {objection.Message}" : null;
}
