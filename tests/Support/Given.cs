using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Tests.Support;

/// <summary>Histories for the deciders, with no database.</summary>
internal static class Given
{
    public const string Code = "TestCredential";
    public static readonly DateTimeOffset Noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);
    public static readonly Sealed Box = new("c2VhbGVk");
    public static readonly Verdict Supported = new(Standing.Supported) { Fingerprint = "first" };
    public static readonly CredentialType TestType = TypeOf(new TypeDefinition(Code, "test.model") { AutoOffer = true });

    public static Stamp At(double minutes = 0) => new("tester", Noon.AddMinutes(minutes));

    public static CredentialType TypeOf(params TypeDefinition[] versions) => new([.. versions.Select((definition, i) => new TypeVersion(i + 1, definition, At()))]);

    public static Judgement Judged(Verdict verdict, CredentialType type = null) =>
        new(type ?? TestType, (type ?? TestType).Versions.ToDictionary(version => version.Number, _ => verdict));

    public static RecordFile Stored() => RecordFile.Open(new(Guid.NewGuid(), Guid.NewGuid(), "test.model", Box, [Code], At()));

    public static RecordFile Offered(bool needsPin = false)
    {
        var file = Stored();
        return file.After(OfferDecider.Create(Guid.NewGuid(), file.Record, TestType.Current, Supported, OfferOrigin.Record, needsPin, At()));
    }

    public static RecordFile Redeemed(bool needsPin = false)
    {
        var file = Offered(needsPin);
        return file.After(OfferDecider.Redeem(file.Offers[0], needsPin ? PinAttempt.Right : PinAttempt.None, At()).Events);
    }

    public static RecordFile Issued(bool needsPin = false)
    {
        var file = Redeemed(needsPin);
        return file.After(Issuance(file, file.Offers[0].Id, Supported, At()));
    }

    public static CredentialIssued Issuance(RecordFile file, Guid? offerId, Verdict verdict, Stamp stamp) => new(
        Guid.NewGuid(), Guid.NewGuid(), offerId, Basis.Of(file.Record, TestType.Current, verdict), Guid.Empty, stamp.At.AddDays(365), Box, [new(new(Guid.Empty, Box), "digest", null)], stamp);

    /// <summary>The events' stored names, each with its cause if it has one.</summary>
    public static string Names(this IEnumerable<DomainEvent> events) =>
        string.Join(" ", events.Select(e => EventNames.Of(e.GetType()) + (e.GetType().GetProperty("Cause")?.GetValue(e) is { } cause ? $":{cause}" : "")));
}
