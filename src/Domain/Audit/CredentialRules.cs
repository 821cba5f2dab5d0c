using Issuant.Domain.Issuances;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using static Issuant.Domain.Audit.Rules;

namespace Issuant.Domain.Audit;

internal static class CredentialRules
{
    public static string? Issued(History history, RecordFile file, CredentialIssued issued)
    {
        var (type, now) = (issued.Basis.Type, issued.Stamp.At);
        if ((OfferRules.Unfounded(history, file, issued.Basis) ?? (issued.OfferId is null ? OfferRules.InTheWay(file, type, now) : NotAwaited(file, issued))) is { } objection)
            return objection;

        var definition = history.Catalogue.Types[type].Current.Definition;
        var key = history.Catalogue.SigningKeys.Find(known => known.Id == issued.KeyId);
        var latestEnd = IssuanceDecider.ExpiresAt(definition.ValidityDays, OfferRules.AtBest with { NotBefore = issued.NotBefore }, now);
        return Unless(key?.Compromised is null, "Its signing key was compromised.")
            ?? Unless(key is not null && key == history.Catalogue.CurrentKey(definition.SigningAlgorithm), "Its signing key is not the current one.")
            ?? Unless(issued.ExpiresAt <= latestEnd, "It lasts longer than its type allows.")
            ?? Unless(!definition.NeedsApproval || issued.OfferId is not { } offerId || file.Offer(offerId).Approved, "Its type needs an approval, and its offer has none.")
            ?? Unless(!HasLive(file, type, now), "The record already has a live credential of this type.")
            ?? NoSlot(history, issued, issued.KeyId);
    }

    public static string? Copied(History history, RecordFile file, CredentialCopied copied)
    {
        var credential = file.Credential(copied.CredentialId);
        return Unless(credential.Issuance.OfferId is not null, "Only a wallet that redeemed an offer gets copies.")
            ?? IssuanceDecider.Copy(credential, copied.Copies.Count, history.Catalogue.Key(credential.Issuance.KeyId), OfferRules.AtBest, copied.Stamp).Refusal?.Message
            ?? NoSlot(history, copied, credential.Issuance.KeyId);
    }

    public static string? AsDecided(Decision decision, RevocationEvent happened) => decision.Events switch
    {
        [var decided] when decided.GetType() != happened.GetType() => $"The rules give {EventNames.Of(decided.GetType())} here.",
        [var decided] when decided.StreamId != happened.StreamId => "It is not in its credential's revocation stream.",
        [StatusChanged decided] => Unless(decided.Slots.SequenceEqual(((StatusChanged)happened).Slots.Select(Slimmer.Slim)), "It names other status slots than its credential has."),
        _ => decision.Refusal?.Message,
    };

    private static string? NotAwaited(RecordFile file, CredentialIssued issued) =>
        file.Offers.FirstOrDefault(offer => offer.Id == issued.OfferId && offer.Basis.Type == issued.Basis.Type) switch
        {
            null => "Its record has no such offer of this type.",
            { CredentialId: not null } => "Its offer had already given a credential.",
            var offer => Unless(IssuanceDecider.Collect(file, offer, OfferRules.AtBest, issued.Stamp).Refusal is null, "Its offer was not redeemed, or the token had ended."),
        };

    // A node with a slow clock can still see a credential as live that another has replaced as expired.
    private static bool HasLive(RecordFile file, string type, DateTimeOffset now)
    {
        var ofType = file.Credentials.Where(credential => credential.Issuance.Basis.Type == type);
        return ofType.Any(credential => credential.IsLiveAt(now) && !ofType.Any(other => other.Id != credential.Id && other.Issuance.Issued.At >= credential.Issuance.ExpiresAt));
    }

    private static string? NoSlot(History history, IssuanceEvent happened, Guid keyId) =>
        happened.Copies.Count is 0 or > IssuanceDecider.MaxCopies ? "It holds no signed copy, or too many."
        : happened.Copies.Select(copy =>
            history.Lists.GetValueOrDefault(copy.Slot.ListId) is not { } list || list.KeyId != keyId ? "Its status list is not one of its signing key's."
            : Unless(history.SlotsUsed.GetValueOrDefault(list.Id) + happened.Copies.Count(other => other.Slot.ListId == list.Id) <= list.Reserved, "Its status list has no reserved slot left."))
            .FirstOrDefault(objection => objection is not null);
}
