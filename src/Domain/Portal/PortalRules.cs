using Issuant.Domain.Audit;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;

namespace Issuant.Domain.Portal;

/// <summary>What the audit replay asks of a person's own actions.</summary>
internal static class PortalRules
{
    public static string? Requested(RecordFile file, OfferCreated created)
    {
        var (type, now) = (created.Basis.Type, created.Stamp.At);
        return (PersonDecider.Barred(file, type, now) ?? PersonDecider.OverLimit(file, type, now))?.Message
            ?? Rules.Unless(created.NeedsPin || !file.NeedsPin(type), "An earlier offer needed a PIN, and this one has none.");
    }

    public static string? Reported(History history, PhoneEvent reported) =>
        Rules.Unless(history.Files.OfPerson(reported.PersonId).Any() && !history.ErasedPeople.Contains(reported.PersonId), "Its person is unknown, or had been erased.");
}
