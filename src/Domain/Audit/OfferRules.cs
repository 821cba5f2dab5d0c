using Issuant.Domain.Offers;
using Issuant.Domain.Portal;
using Issuant.Domain.Records;
using static Issuant.Domain.Audit.Rules;

namespace Issuant.Domain.Audit;

internal static class OfferRules
{
    /// <summary>Records are sealed, so the replay grants each the best verdict that it could have had.</summary>
    public static readonly Verdict AtBest = new(Standing.Supported);

    public static string? Created(History history, RecordFile file, OfferCreated created)
    {
        if (Unfounded(history, file, created.Basis) is { } objection)
            return objection;

        var type = history.Catalogue.Types[created.Basis.Type].Current;
        var utmost = OfferDecider.Create(created.OfferId, file.Record, type, AtBest, created.Origin, created.NeedsPin, created.Stamp);
        return (created.Origin is OfferOrigin.Refresh ? RenewalDecider.Barred(file, type, created.Stamp.At)?.Message : null)
            ?? Unless(created.NeedsPin == utmost.NeedsPin, "Its type demands a PIN, and the offer has none.")
            ?? Unless(created.ExpiresAt <= utmost.ExpiresAt, "The offer lasts longer than an offer may.")
            ?? (created is { Origin: OfferOrigin.Record, Stamp.By: Actors.System } ? NotDue(file, created) : null)
            ?? (created.Origin is OfferOrigin.Person ? PortalRules.Requested(file, created) : null)
            ?? (created.Origin is OfferOrigin.Retry ? NoLapse(file, type.Code) : InTheWay(file, type.Code, created.Stamp.At));
    }

    public static string? Scheduled(History history, RecordFile file, OfferScheduled scheduled) =>
        Unless(history.Catalogue.Types.ContainsKey(scheduled.Type), "Its type is unknown.")
        ?? Unless(!file.Record.Withdrawn, "Its record is withdrawn.")
        ?? Unless(scheduled.DueAt > scheduled.Stamp.At, "Its day had already come.");

    public static string? Tried(Offer offer, PinAttempt attempt, OfferEvent happened)
    {
        var decision = OfferDecider.Redeem(offer, attempt, happened.Stamp);
        return decision.Events is [var decided, ..]
            ? Unless(offer.WrongPins < OfferDecider.MaxWrongPins, "The offer had used up its PIN attempts.") ?? Unless(decided == happened, "The token does not last as long as tokens do.")
            : decision.Refusal?.Message;
    }

    public static string? AsDecided(Decision decision, OfferEvent happened) => decision.Refusal?.Message ?? Unless(decision.Events[0] == happened, "It keeps the offer open longer than the rules do.");

    /// <summary>An offer or a credential rests on the record and the type as they stand.</summary>
    public static string? Unfounded(History history, RecordFile file, Basis basis) => history.Catalogue.Types.GetValueOrDefault(basis.Type) switch
    {
        null => "Its type is unknown.",
        { Retired: not null } => "Its type is retired.",
        var type when type.Current.Number != basis.TypeVersion => "Its type version is not the current one.",
        var type when history.Catalogue.ModelOf(type) != file.Record.Model =>
            "Its type is made from another model than its record's.",
        _ when file.Record.Withdrawn => "Its record is withdrawn.",
        var type => Unless(basis == Basis.Of(file.Record, type.Current, AtBest), "It names another person or version than its record has."),
    };

    /// <summary>A hold or an open offer must be cleared before a new offer or a direct order.</summary>
    public static string? InTheWay(RecordFile file, string type, DateTimeOffset now)
    {
        // A node with a slow clock can still see an offer as open that another has replaced as expired.
        bool WasReplaced(Offer offer) =>
            file.Offers.Any(other => other.Id != offer.Id && other.Basis.Type == type && other.Created.At >= offer.ExpiresAt)
            || file.Credentials.Any(other => other.Issuance is { OfferId: null } order && order.Basis.Type == type && order.Issued.At >= offer.ExpiresAt);

        return Unless(!file.Record.HeldTypes.Contains(type), "An operator holds the record.")
            ?? Unless(!file.Offers.Any(offer => offer.Basis.Type == type && offer.IsOpenAt(now) && !WasReplaced(offer)), "The record already has an open offer of this type.");
    }

    private static string? NotDue(RecordFile file, OfferCreated created) =>
        Unless(file.Record.DueAtOf(created.Basis.Type) <= created.Stamp.At, "No scheduled offer was due.");

    // A file lists its offers in the order of their last events, so one lapse earns one retry.
    private static string? NoLapse(RecordFile file, string type) => Unless(
        file.Offers.LastOrDefault(offer => offer.Basis.Type == type) is { Recorded: OfferState.Expired, Origin: not OfferOrigin.Retry },
        "No lapsed offer went before this retry.");
}
