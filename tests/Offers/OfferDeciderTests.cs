using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Tests.Support;
using static Issuant.Tests.Support.Given;

namespace Issuant.Tests.Offers;

public sealed class OfferDeciderTests
{
    private const double Week = 7 * 24 * 60;

    [Fact]
    public void A_code_is_redeemed_once() =>
        Assert.Equal(RefusalCode.OfferClosed, OfferDecider.Redeem(Redeemed().Offers[0], PinAttempt.None, At(1)).Refusal.Code);

    [Fact]
    public void An_offer_ends_at_the_instant_of_its_expiry()
    {
        var offer = Offered().Offers[0];

        Assert.Null(OfferDecider.Redeem(offer, PinAttempt.None, At(Week - 0.01)).Refusal);
        Assert.Equal(RefusalCode.OfferClosed, OfferDecider.Redeem(offer, PinAttempt.None, At(Week)).Refusal.Code);
        Assert.Equal(OfferState.Expired, offer.StateAt(At(Week).At));
    }

    [Theory]
    [InlineData(4, "offer_redeemed")]
    [InlineData(5, "")]
    public void Five_wrong_pins_lock_the_offer_even_against_the_right_one(int wrongPins, string expected)
    {
        var file = Offered(needsPin: true);
        for (var i = 0; i < wrongPins; i++)
            file = file.After(OfferDecider.Redeem(file.Offers[0], PinAttempt.Wrong, At()).Events);

        Assert.Equal(expected, OfferDecider.Redeem(file.Offers[0], PinAttempt.Right, At(1)).Events.Names());
    }

    [Fact]
    public void A_missing_or_unasked_pin_is_refused_and_costs_no_try()
    {
        var missing = OfferDecider.Redeem(Offered(needsPin: true).Offers[0], PinAttempt.None, At());
        var unasked = OfferDecider.Redeem(Offered().Offers[0], PinAttempt.Wrong, At());

        Assert.Equal((RefusalCode.PinRequired, RefusalCode.PinNotExpected), (missing.Refusal.Code, unasked.Refusal.Code));
        Assert.Empty(missing.Events.Concat(unasked.Events));
    }

    [Fact]
    public void An_operators_offer_replaces_the_open_one_and_lifts_a_hold()
    {
        var file = Offered();
        file = file.After(Holds.Place(file.Record, Code, At()));

        var decision = OfferDecider.OfferByOperator(file, TestType.Current, Supported, null, Guid.NewGuid(), At(1));

        Assert.Equal("offer_cancelled:Replaced record_released offer_created", decision.Events.Names());
    }

    [Fact]
    public void No_offer_outlasts_its_record_or_is_made_after_it()
    {
        var verdict = Supported with { NotAfter = At(60).At };

        var early = OfferDecider.OfferByOperator(Stored(), TestType.Current, verdict, null, Guid.NewGuid(), At());
        var late = OfferDecider.OfferByOperator(Stored(), TestType.Current, verdict, null, Guid.NewGuid(), At(60));

        Assert.Equal(At(60).At, Assert.IsType<OfferCreated>(Assert.Single(early.Events)).ExpiresAt);
        Assert.Equal(RefusalCode.NotEligible, late.Refusal.Code);
    }

    [Fact]
    public void A_lapsed_token_earns_one_more_offer_and_no_second()
    {
        var (file, retryId) = (Redeemed(), Guid.NewGuid());
        Assert.Empty(OfferDecider.Lapse(file, file.Offers[0], TestType.Current, Supported, retryId, At(4)).Events);

        var first = OfferDecider.Lapse(file, file.Offers[0], TestType.Current, Supported, retryId, At(5));
        file = file.After(first.Events);
        file = file.After(OfferDecider.Redeem(file.Offer(retryId), PinAttempt.None, At(6)).Events);
        var second = OfferDecider.Lapse(file, file.Offer(retryId), TestType.Current, Supported, Guid.NewGuid(), At(11));

        Assert.Equal(("offer_lapsed offer_created", "offer_lapsed"), (first.Events.Names(), second.Events.Names()));
    }
}
