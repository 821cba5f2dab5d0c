using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Records;

/// <summary>What a record may not do until somebody has seen how many others would do the same.</summary>
/// <param name="MayOffer">If false, its offers are withheld.</param>
internal sealed record Restraint(bool MayOffer, bool MaySupersede)
{
    public static readonly Restraint None = new(MayOffer: true, MaySupersede: true);

    /// <summary>
    /// Whether something that could forbid an offer is unknown. A record that would bring one is not stored.
    /// </summary>
    public bool IsIncomplete { get; init; }
}

/// <summary>The one path of a record into the ledger, for a post, an import and the connector.</summary>
internal sealed class RecordPoster(Ledger ledger, RecordUpsert upsert, CommandBus bus)
{
    public async Task<Outcome<PostedRecord>> PostAsync(
        IncomingRecord incoming, string by, BatchMode mode, Restraint restraint, CancellationToken cancellation)
    {
        var outcome = await ledger.DecideAsync(
            by,
            upsert.Locate(incoming),
            (_, change) => DecideAsync(incoming, mode, restraint, change, cancellation),
            cancellation);
        if (mode is BatchMode.Store && outcome.Refusal is null && outcome.Value.PersonToFollow is { } follow)
            await bus.SendAsync(follow, cancellation);
        return outcome;
    }

    private async Task<Outcome<PostedRecord>> DecideAsync(
        IncomingRecord incoming, BatchMode mode, Restraint restraint, Change change, CancellationToken cancellation)
    {
        if (mode is BatchMode.Survey && change.Read.Found is null)
            return new PostedRecord(RecordResult.New, [], [], []);

        var outcome = await upsert.DecideAsync(incoming, restraint.MayOffer, change, cancellation);
        if (outcome.Refusal is null && !restraint.MaySupersede && OnlySupersedes(change.Events))
        {
            change.Discard();
            return new PostedRecord(RecordResult.Changed, [], [], [])
            {
                RecordId = change.Read.Found?.File.Record.Id,
                WouldSupersede = true,
            };
        }

        if (outcome.Refusal is null && restraint.IsIncomplete && OnlyOffers(change.Events))
        {
            change.Discard();
            return new PostedRecord(RecordResult.Unchanged, [], [], []) { WouldOffer = true };
        }

        if (mode is not BatchMode.Store)
            change.Discard();
        return outcome;
    }

    private static bool OnlyOffers(IReadOnlyList<DomainEvent> events) =>
        events.Any(happened => happened is OfferCreated or OfferScheduled or OfferWithheld)
        && !events.Any(happened => happened is CredentialRevoked or CredentialSuspended or OfferCancelled);

    // A payment, a cancellation or a pause never waits, even where it comes with new claims or another person.
    private static bool OnlySupersedes(IReadOnlyList<DomainEvent> events)
    {
        var causes = events.OfType<CredentialRevoked>().Select(revoked => revoked.Cause).ToArray();
        var stopsSomething = events.Any(happened => happened is CredentialSuspended or RecordCreated { Supports: [] });
        var onlyReplaces = causes.All(cause => cause is Cause.Superseded or Cause.PersonChanged);
        return causes.Length > 0 && onlyReplaces && !stopsSomething;
    }
}
