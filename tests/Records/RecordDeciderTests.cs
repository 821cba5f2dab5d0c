using Issuant.Domain;
using Issuant.Domain.Batches;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Tests.Support;
using static Issuant.Tests.Support.Given;

namespace Issuant.Tests.Records;

public sealed class RecordDeciderTests
{
    private static readonly Dictionary<string, Verdict> Verdicts = new()
    {
        ["same"] = Supported,
        ["different"] = Supported with { Fingerprint = "second" },
        ["paused"] = new(Standing.Suspended),
        ["paid"] = new(Standing.Unsupported) { Cause = Cause.Paid },
        ["unreadable"] = new(Standing.Unreadable) { Objection = new(RefusalCode.MappingFailed, "") },
        ["failing a check"] = Supported with { Objection = new(RefusalCode.CheckFailed, "") },
    };

    [Theory]
    [InlineData("same", "", "")]
    [InlineData("different", "offer_cancelled:Superseded offer_created", "credential_revoked:Superseded offer_created")]
    [InlineData("paused", "offer_cancelled:Paused", "credential_suspended")]
    [InlineData("paid", "offer_cancelled:Paid", "credential_revoked:Paid")]
    [InlineData("unreadable", "offer_cancelled:Paused", "credential_suspended")]
    [InlineData("failing a check", "offer_cancelled:Ineligible", "")]
    public void Offers_and_credentials_follow_their_record(string record, string ofOffer, string ofCredential)
    {
        Assert.Equal(ofOffer, Follow(Offered(), record).Names());
        Assert.Equal(ofOffer, Follow(Redeemed(), record).Names());
        Assert.Equal(ofCredential, Follow(Issued(), record).Names());
    }

    [Fact]
    public void A_pause_that_ends_reinstates_and_offers_nothing()
    {
        var file = Issued();
        file = file.After(Follow(file, "paused"));

        Assert.Equal("credential_reinstated", Follow(file, "same", newlySupported: true).Names());
    }

    [Fact]
    public void An_expired_offer_is_repeated_only_for_new_claims_or_a_new_approval()
    {
        const double later = 8 * 24 * 60;

        Assert.Equal("", Follow(Offered(), "same", minutes: later).Names());
        Assert.Equal("offer_created", Follow(Offered(), "different", minutes: later).Names());
        Assert.Equal("offer_created", Follow(Offered(), "same", newlySupported: true, minutes: later).Names());
    }

    [Theory]
    [InlineData("Suspend", "credential_revoked:Superseded")]
    [InlineData("Revoke", "")]
    public void What_an_operator_stopped_brings_no_new_offer(string order, string expected)
    {
        var file = Issued();
        file = file.After(RevocationDecider.Order(file, file.Credentials[0], Enum.Parse<StatusOrder>(order), null, At()).Events);

        Assert.Equal(expected, Follow(file, "different", newlySupported: true).Names());
    }

    [Fact]
    public void A_credential_is_judged_under_the_version_that_issued_it()
    {
        var type = TypeOf(TestType.Current.Definition, TestType.Current.Definition with { ValidityDays = 1 });
        var judgement = new Judgement(type, new Dictionary<int, Verdict> { [1] = Supported, [2] = Verdicts["paid"] });

        Assert.Empty(RecordDecider.Follow(Issued(), judgement, false, Guid.NewGuid(), At(1)));
    }

    [Fact]
    public void New_claims_keep_the_pin() => Assert.True(Follow(Issued(needsPin: true), "different").OfType<OfferCreated>().Single().NeedsPin);

    [Fact]
    public void A_pin_outlasts_its_offer_for_new_claims_and_for_a_batch()
    {
        var (lapsed, later) = (Offered(needsPin: true), At(60 * 24 * 20));
        var judgement = new Judgement(TestType, new Dictionary<int, Verdict> { [1] = Verdicts["different"] });

        Assert.Null(lapsed.OpenOffer(TestType.Code, later.At));
        Assert.True(RecordDecider.Follow(lapsed, judgement, false, Guid.NewGuid(), later).OfType<OfferCreated>().Single().NeedsPin);
        Assert.True(BatchDecider.Offer(lapsed, TestType.Current, Supported, Guid.NewGuid(), later).OfType<OfferCreated>().Single().NeedsPin);
    }

    [Fact]
    public void Whatever_happens_a_record_has_at_most_one_open_offer_and_one_live_credential_and_supports_both()
    {
        var issued = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var (random, file, verdict, minutes) = (new Random(seed), Offered(), Supported, 0.0);
            for (var step = 0; step < 40; step++)
            {
                var stamp = At(minutes += random.Next(20) == 0 ? 4000 : random.NextDouble());
                var offer = file.Offers[random.Next(2) == 0 ? ^1 : random.Next(file.Offers.Count)];
                var before = verdict;
                file = file.After(random.Next(7) switch
                {
                    0 => RecordDecider.Follow(file, Judged(verdict = Verdicts.Values.ElementAt(random.Next(Verdicts.Count))), before.RefusalAt(stamp.At) is not null, Guid.NewGuid(), stamp),
                    1 => OfferDecider.OfferByOperator(file, TestType.Current, verdict, null, Guid.NewGuid(), stamp).Events,
                    2 => OfferDecider.Lapse(file, offer, TestType.Current, verdict, Guid.NewGuid(), stamp).Events,
                    3 when file.Credentials.Count > 0 => RevocationDecider.Order(file, file.Credentials[^1], (StatusOrder)random.Next(3), null, stamp).Events,
                    4 => OfferDecider.Redeem(offer, PinAttempt.None, stamp).Events,
                    _ => IssuanceDecider.Collect(file, offer, verdict, stamp) is { Refusal: null } allowed ? [.. allowed.Events, Issuance(file, offer.Id, verdict, stamp)] : [],
                });

                Assert.True(file.Offers.Count(o => o.IsOpenAt(stamp.At)) <= 1, $"seed {seed}");
                Assert.True(file.Credentials.Count(c => c.IsLiveAt(stamp.At)) <= 1, $"seed {seed}");
                Assert.All(
                    file.Credentials.Where(c => c.StateAt(stamp.At) is CredentialState.Valid),
                    valid => Assert.Equal((Standing.Supported, valid.Issuance.Basis.Fingerprint), (verdict.Standing, verdict.Fingerprint)));
            }

            issued += file.Credentials.Count;
        }

        Assert.True(issued > 100, $"Only {issued} credentials were ever issued.");
    }

    private static IReadOnlyList<DomainEvent> Follow(RecordFile file, string record, bool newlySupported = false, double minutes = 1) =>
        RecordDecider.Follow(file, Judged(Verdicts[record]), newlySupported, Guid.NewGuid(), At(minutes));
}
