using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Domain.Portal;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Tests.Support;
using static Issuant.Tests.Support.Given;

namespace Issuant.Tests.Portal;

public sealed class PersonDeciderTests
{
    private const int AfterAnOffersLife = 8 * 24 * 60;

    [Fact]
    public void A_suspension_bars_a_request_even_after_its_hold_was_lifted()
    {
        var file = Issued();
        file = file.After(RevocationDecider.Order(file, file.Credentials[0], StatusOrder.Suspend, null, At(1)).Events);
        file = file.After(OfferDecider.OfferByOperator(file, TestType.Current, Supported, false, Guid.NewGuid(), At(2)).Events);

        Assert.Equal(RefusalCode.Held, Request(file, Supported).Refusal.Code);
        Assert.NotNull(PortalRules.Requested(file, ByPerson(file, needsPin: false)));
    }

    [Fact]
    public void A_lost_phone_is_no_way_round_the_records_own_suspension()
    {
        var file = Issued();
        file = file.After(RevocationDecider.Suspend(file.Credentials[0], Suspender.Record, null, At(1)).Events);
        var lost = PersonDecider.LosePhone(file, At(2)).ToArray();

        Assert.Equal("credential_revoked:PhoneLost", lost.Names());
        Assert.Equal(RefusalCode.NotEligible, Request(file.After(lost), new(Standing.Suspended)).Refusal.Code);
    }

    [Fact]
    public void Only_an_operator_ends_the_need_for_a_PIN()
    {
        var file = Issued(needsPin: true);
        Assert.True(((OfferCreated)Request(file, Supported).Events.Single()).NeedsPin);
        Assert.NotNull(PortalRules.Requested(file, ByPerson(file, needsPin: false)));

        file = file.After(OfferDecider.OfferByOperator(file, TestType.Current, Supported, false, Guid.NewGuid(), At(1)).Events);
        Assert.False(((OfferCreated)Request(file, Supported).Events.Single()).NeedsPin);
    }

    private static Decision Request(RecordFile file, Verdict verdict) => PersonDecider.RequestOffer(file, TestType.Current, verdict, Guid.NewGuid(), At(AfterAnOffersLife));

    private static OfferCreated ByPerson(RecordFile file, bool needsPin) =>
        OfferDecider.Create(Guid.NewGuid(), file.Record, TestType.Current, Supported, OfferOrigin.Person, needsPin, At(AfterAnOffersLife));
}
