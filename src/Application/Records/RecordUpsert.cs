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
internal sealed class RecordUpsert(Assessor assessor, ProfileWriter profiles, RecordWarnings warnings, ServiceKeys keys)
{
    public Locator Locate(IncomingRecord incoming) => new(
        RecordLookup: keys.RecordLookup(incoming.Shape.Model.Name, incoming.Key),
        PersonLookup: keys.PersonLookup(incoming.PersonId));

    /// <param name="mayOffer">If false, its offers are withheld.</param>
    public async Task<Outcome<PostedRecord>> DecideAsync(
        IncomingRecord incoming, bool mayOffer, Change change, CancellationToken cancellation)
    {
        var (catalogue, found, named, isErased) = change.Read;
        var stored = found is null ? null : RecordContent.Open(found.File.Record, found.Owner);
        if (found is not null && !incoming.IsCurrent && stored!.IsNewerThan(incoming))
            return Stale(found.File, change.Now);
        if (isErased)
            return RefuseErased(incoming, change);

        // A key that names another person ends the old record and starts a new one, so no stream links two people.
        var previous = found?.Owner.Id == named?.Id ? found?.File : null;
        var reassigned = previous is null ? found?.File : null;
        var person = named ?? Person.New(change.Now);
        using var held = person.Key.Hold();

        var fields = reassigned is null
            ? RecordMerge.Over(incoming, stored?.Fields)
            : RecordMerge.OverAnotherPersons(incoming, stored!.Fields);
        var isNews = previous is not { Record.Withdrawn: false } || !JsonNode.DeepEquals(fields, stored?.Fields);
        var profile = profiles.Update(person, incoming, fields, isNews, change);
        if (isNews)
            ProfileMerge.CopyInto(fields, incoming.Shape, profile);
        var changed = previous is not { Record.Withdrawn: false } || !JsonNode.DeepEquals(fields, stored?.Fields);

        var model = incoming.Shape.Model.Name;
        var judgements = await assessor.JudgeAsync(
            catalogue, model, previous, fields, person, change.Now, cancellation);
        if (reassigned is null && FailureIn(judgements, previous, change.Now) is { } failure)
        {
            change.Discard();
            return failure;
        }

        var content = new RecordContent(incoming.Key, fields);
        var version = new RecordVersion(content, person, judgements);
        var file = previous is null ? Create(version, incoming, reassigned, change)
            : changed ? version.Replace(previous, change)
            : previous;
        var supportedBefore = previous?.Record.Supports ?? [];
        file = version.Follow(file, changed ? supportedBefore : null, mayOffer, change);

        var result = found is null ? RecordResult.New : changed ? RecordResult.Changed : RecordResult.Unchanged;
        var unreachable = warnings.WhyOfferReachesNobody(file, version, profile, change);
        var notes = RecordWarnings.On(incoming.Shape, version, unreachable, change);
        return new PostedRecord(result, Pending(file, change.Now), [.. change.Events], [.. notes])
        {
            RecordId = file.Record.Id,
            ChangesPerson = change.NewProfile is not null,
            PersonToFollow = change.Message as FollowPerson,
            IsUnreachable = unreachable is not null,
            IsWithheld = file.Record.WithheldTypes is not null,
            WithheldOffers = judgements.Count(judgement =>
                file.Record.Withholds(judgement.Type.Code) && DueOffers.IsWanted(file, judgement, change.Now)),
        };
    }

    private static PostedRecord Stale(RecordFile file, DateTimeOffset now) =>
        new(RecordResult.Stale, Pending(file, now), [], []) { RecordId = file.Record.Id };

    private static Refusal RefuseErased(IncomingRecord incoming, Change change)
    {
        // Whoever the key named before has lost it all the same.
        if (change.Read.Found is { } found)
            change.Append(RecordDecider.Withdraw(found.File, Cause.PersonChanged, change.Stamp));

        var refusal = Erasures.Refusals.AlreadyErased;
        return refusal with { Fields = [new(incoming.Shape.PersonPath("id"), refusal.Message)] };
    }

    private static Refusal? FailureIn(List<Judgement> judgements, RecordFile? previous, DateTimeOffset now)
    {
        var takesAway = previous is not null
            && judgements.Exists(judgement => RecordDecider.TakesSupportAway(previous, judgement, now));
        if (takesAway)
            return null;

        return judgements.Find(judgement => judgement.Current.Standing is Standing.Unreadable)?.Current.Objection;
    }

    private RecordFile Create(RecordVersion version, IncomingRecord incoming, RecordFile? reassigned, Change change)
    {
        if (reassigned is not null)
            change.Append(RecordDecider.Withdraw(reassigned, Cause.PersonChanged, change.Stamp));

        var id = change.NewId();
        var model = incoming.Shape.Model.Name;
        var content = version.Content.Seal(id, 1, version.Owner);
        var supports = version.SupportsAt(change.Now);
        var created = new RecordCreated(id, version.Owner.Id, model, content, supports, change.Stamp);

        // What an operator stopped, or has not yet allowed, is the registry's record, whomever it names.
        DomainEvent[] inherited =
        [
            .. (reassigned?.Record.HeldTypes ?? []).Select(type => new RecordHeld(id, type, change.Stamp)),
            .. (reassigned?.Record.WithheldTypes ?? []).Select(type => new OfferWithheld(id, type, change.Stamp)),
        ];
        change.Append([created, .. inherited]);
        change.NewRecord = new(id, keys.RecordLookup(model, incoming.Key), version.Owner.Id);
        return RecordFile.Open(created).After(inherited);
    }

    private static Offer[] Pending(RecordFile file, DateTimeOffset now) =>
        [.. file.Offers.Where(offer => offer.StateAt(now) is OfferState.Pending).OrderBy(offer => offer.Basis.Type, StringComparer.Ordinal)];
}
