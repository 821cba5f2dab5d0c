using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Revocations;
using Issuant.Domain.Types;

namespace Issuant.Domain.Records;

/// <summary>A record as judged by a type's current version, and by each older one that its file still rests on.</summary>
internal sealed record Judgement(CredentialType Type, IReadOnlyDictionary<int, Verdict> ByVersion)
{
    public Verdict Current => ByVersion[Type.Current.Number];

    /// <summary>A record that only the current version can read no longer gives the old one's claims.</summary>
    public Verdict For(Basis basis) =>
        ByVersion[basis.TypeVersion].Standing is Standing.Unreadable && Current.Standing is Standing.Supported ? new(Standing.Supported) : ByVersion[basis.TypeVersion];
}

/// <summary>Keeps offers and credentials true to their record.</summary>
internal static class RecordDecider
{
    public static IEnumerable<int> VersionsToJudge(RecordFile? file, CredentialType type, DateTimeOffset now)
    {
        Basis?[] inPlay = [file?.OpenOffer(type.Code, now)?.Basis, file?.LiveCredential(type.Code, now)?.Issuance.Basis, file?.LatestBasis(type.Code)];
        return inPlay.OfType<Basis>().Select(basis => basis.TypeVersion).Append(type.Current.Number).Distinct();
    }

    /// <param name="file">The file, already holding the record as it now stands.</param>
    /// <param name="newlySupported">Whether the version before this one could not be offered.</param>
    /// <param name="withhold">Whether an offer that the type would make by itself must wait to be allowed.</param>
    public static IReadOnlyList<DomainEvent> Follow(
        RecordFile file, Judgement judgement, bool newlySupported, Guid offerId, Stamp stamp, bool withhold = false)
    {
        var type = judgement.Type;
        var offer = file.OpenOffer(type.Code, stamp.At);
        var credential = file.LiveCredential(type.Code, stamp.At);
        List<DomainEvent> events =
        [
            .. offer is null ? [] : FollowOffer(offer, judgement, stamp),
            .. credential is null ? [] : FollowCredential(credential, judgement.For(credential.Issuance.Basis), stamp),
        ];

        var after = file.After(events);
        var isScheduled = file.Record.DueAtOf(type.Code) is not null;
        var replacesOffer = events.Exists(e => e is OfferCancelled);
        var mayOffer = replacesOffer ? DueOffers.IsPossible(after, judgement, stamp.At)
            : isScheduled ? DueOffers.IsStillOwed(after, judgement, stamp.At)
            : DueOffers.IsWanted(after, judgement, stamp.At);
        if (!mayOffer)
            return [.. events, .. DueOffers.Unschedule(file.Record, type.Code, stamp)];

        var wasPromised = isScheduled || events.Exists(Supersedes);
        if (wasPromised)
            return [.. events, .. DueOffers.Make(after, judgement, offerId, stamp)];

        var offersItself = type.Current.Definition.AutoOffer && (newlySupported || GivesNewClaims(file, judgement));
        if (!offersItself)
            return events;

        return withhold || file.Record.Withholds(type.Code)
            ? [.. events, .. DueOffers.Withhold(file.Record, type.Code, stamp)]
            : [.. events, .. DueOffers.Make(after, judgement, offerId, stamp)];
    }

    /// <summary>Ends the record, and all that rests on it.</summary>
    public static IEnumerable<DomainEvent> Withdraw(RecordFile file, Cause cause, Stamp stamp) =>
    [
        .. file.Record.Withdrawn ? (DomainEvent[])[] : [new RecordWithdrawn(file.Record.Id, cause, stamp)],
        .. file.Offers.Where(offer => offer.IsOpenAt(stamp.At)).Select(offer => new OfferCancelled(offer.Id, cause, stamp)),
        .. file.Credentials.SelectMany(credential => RevocationDecider.Revoke(credential, cause, null, stamp).Events),
    ];

    /// <summary>Whether the record takes back something that it gave. No failure of another type may hold that up.</summary>
    public static bool TakesSupportAway(RecordFile file, Judgement judgement, DateTimeOffset now)
    {
        var code = judgement.Type.Code;
        var gave = file.Record.Supports.Contains(code) || file.OpenOffer(code, now) is not null;
        return (gave && judgement.Current.Standing is Standing.Suspended or Standing.Unsupported)
            || (file.LiveCredential(code, now) is { } live
                && judgement.For(live.Issuance.Basis) is { Standing: not Standing.Unreadable } verdict
                && FollowCredential(live, verdict, new Stamp(Actors.System, now)).Any(e => e is CredentialSuspended or CredentialRevoked));
    }

    private static IEnumerable<DomainEvent> FollowOffer(Offer offer, Judgement judgement, Stamp stamp)
    {
        // It would be redeemed under the current version, but its claims are compared under its own.
        Cause? cause = judgement.Current.Standing switch
        {
            Standing.Unsupported => judgement.Current.Cause,
            Standing.Suspended or Standing.Unreadable => Cause.Paused,
            _ when !judgement.For(offer.Basis).GivesClaimsOf(offer.Basis) => Cause.Superseded,
            _ when judgement.Current.Objection is not null => Cause.Ineligible,
            _ => null,
        };
        return cause is null ? [] : [new OfferCancelled(offer.Id, cause.Value, stamp)];
    }

    // A refusal here means that there is nothing to do, such as suspending what is suspended.
    private static IReadOnlyList<DomainEvent> FollowCredential(Credential credential, Verdict verdict, Stamp stamp) => (verdict.Standing switch
    {
        Standing.Unsupported => RevocationDecider.Revoke(credential, verdict.Cause, null, stamp),
        Standing.Suspended or Standing.Unreadable => RevocationDecider.Suspend(credential, Suspender.Record, null, stamp),
        _ when !verdict.GivesClaimsOf(credential.Issuance.Basis) =>
            RevocationDecider.Revoke(credential, Cause.Superseded, null, stamp),
        _ => RevocationDecider.Reinstate(credential, Suspender.Record, null, stamp),
    }).Events;

    // An offer that expired or locked is not repeated for the same claims.
    private static bool GivesNewClaims(RecordFile file, Judgement judgement) =>
        file.LatestBasis(judgement.Type.Code) is not { } latest || !judgement.For(latest).GivesClaimsOf(latest);

    private static bool Supersedes(DomainEvent happened) =>
        happened is OfferCancelled { Cause: Cause.Superseded } or CredentialRevoked { Cause: Cause.Superseded };
}
