using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;

namespace Issuant.Domain.Records;

/// <summary>
/// A record with every offer and credential made from it. Decisions read and change one file as a whole, which is
/// how a record holds at most one open offer and one live credential of a type.
/// </summary>
internal sealed record RecordFile(RegistryRecord Record, IReadOnlyList<Offer> Offers, IReadOnlyList<Credential> Credentials)
{
    // The newest wins, in case a node with a slow clock still sees an earlier one as unexpired.
    public Offer? OpenOffer(string type, DateTimeOffset now) =>
        Offers.Where(offer => offer.Basis.Type == type && offer.IsOpenAt(now)).MaxBy(offer => offer.Created.At);

    public Credential? LiveCredential(string type, DateTimeOffset now) =>
        Credentials.Where(credential => credential.Issuance.Basis.Type == type && credential.IsLiveAt(now)).MaxBy(credential => credential.Issuance.Issued.At);

    public bool HasAnythingOpen(string type, DateTimeOffset now) => OpenOffer(type, now) is not null || LiveCredential(type, now) is not null;

    public IEnumerable<Basis> Bases() => Credentials.Select(credential => credential.Issuance.Basis).Concat(Offers.Select(offer => offer.Basis));

    public Basis? LatestBasis(string type) => Bases().Where(basis => basis.Type == type).MaxBy(basis => basis.RecordVersion);

    /// <summary>Only an operator's later offer without a PIN ends the need for one.</summary>
    public bool NeedsPin(string type)
    {
        var offers = Offers.Where(offer => offer.Basis.Type == type).ToArray();
        return offers.Any(offer => offer.NeedsPin
            && !offers.Any(later => later is { Origin: OfferOrigin.Operator, NeedsPin: false } && later.Created.At > offer.Created.At));
    }

    public Offer Offer(Guid id) => Offers.Single(offer => offer.Id == id);

    public Credential Credential(Guid id) => Credentials.Single(credential => credential.Id == id);

    public static RecordFile Open(RecordCreated created) => new(RegistryRecord.Evolve(null, created), [], []);

    public RecordFile After(IEnumerable<DomainEvent> events) => events.Aggregate(this, (file, happened) => file.After(happened));

    public RecordFile After(DomainEvent happened) => new(
        RegistryRecord.IdIn(happened) == Record.Id ? RegistryRecord.Evolve(Record, happened) : Record,
        Evolve(Offers, offer => offer.Id, Domain.Offers.Offer.IdIn(happened), offer => Domain.Offers.Offer.Evolve(offer, happened)),
        Evolve(Credentials, credential => credential.Id, Issuances.Credential.IdIn(happened), credential => Issuances.Credential.Evolve(credential, happened)));

    private static IReadOnlyList<T> Evolve<T>(IReadOnlyList<T> items, Func<T, Guid> idOf, Guid? id, Func<T?, T> evolve)
        where T : class =>
        id is null ? items : [.. items.Where(item => idOf(item) != id), evolve(items.FirstOrDefault(item => idOf(item) == id))];
}
