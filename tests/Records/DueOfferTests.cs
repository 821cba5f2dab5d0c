using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Tests.Support;
using static Issuant.Tests.Support.Given;

namespace Issuant.Tests.Records;

public sealed class DueOfferTests
{
    private const int Day = 24 * 60;
    private static readonly Verdict Tomorrow = Supported with { NotBefore = Noon.AddDays(1) };

    [Fact]
    public void A_withheld_offer_is_scheduled_only_once_it_is_allowed()
    {
        var file = Stored();
        var withheld = RecordDecider.Follow(file, Judged(Tomorrow), true, Guid.NewGuid(), At(), withhold: true);
        file = file.After(withheld);

        Assert.Equal("record_offer_withheld", withheld.Names());
        Assert.Empty(RecordDecider.Follow(file, Judged(Tomorrow), true, Guid.NewGuid(), At()));
        Assert.Empty(DueOffers.OnTheDay(file, Judged(Tomorrow), Guid.NewGuid(), At(Day)));
        Assert.Equal(
            "record_offer_allowed record_offer_scheduled",
            DueOffers.Allow(file, Judged(Tomorrow), Guid.NewGuid(), At()).Names());
    }

    [Fact]
    public void A_credential_collected_on_the_day_before_the_sweep_is_not_offered_again()
    {
        var file = Stored();
        file = file.After(RecordDecider.Follow(file, Judged(Tomorrow), true, Guid.NewGuid(), At()));
        file = file.After(Issuance(file, null, Tomorrow, At(Day + 1)));

        var events = DueOffers.OnTheDay(file, Judged(Tomorrow), Guid.NewGuid(), At(Day + 2));

        Assert.Equal("record_offer_unscheduled", events.Names());
    }

    [Fact]
    public void In_any_history_no_offer_is_early_or_doubled_and_none_that_is_owed_is_lost()
    {
        for (var seed = 0; seed < 500; seed++)
            Play(new(seed));
    }

    private static void Play(Random random)
    {
        var file = Stored();
        var verdict = new Verdict(Standing.Unsupported);
        var minute = 0;
        for (var step = 0; step < 30; step++)
        {
            var stamp = At(minute += random.Next(Day / 4));
            var wasSupported = verdict.Standing is Standing.Supported;
            var move = random.Next(10);
            if (move < 4)
                verdict = AnyVerdict(random);

            IReadOnlyList<DomainEvent> events = move switch
            {
                < 6 => RecordDecider.Follow(file, Judged(verdict), !wasSupported, Guid.NewGuid(), stamp),
                < 8 => DueOffers.OnTheDay(file, Judged(verdict), Guid.NewGuid(), stamp),
                8 when random.Next(4) == 0 => [.. RevocationDecider.Stop(file, Code, stamp)],
                _ when IssuanceDecider.Order(file, Code, verdict, stamp) is { Refusal: null } order =>
                    [.. order.Events, Issuance(file, null, verdict, stamp)],
                _ => [],
            };
            file = file.After(events);

            var isWanted = verdict.Standing is Standing.Supported && !file.Record.HeldTypes.Contains(Code);
            var open = file.Offers.Count(offer => offer.IsOpenAt(stamp.At));
            var scheduled = file.Record.DueAt is null ? 0 : 1;
            var live = file.LiveCredential(Code, stamp.At) is null ? 0 : 1;
            Assert.False(events.OfType<OfferCreated>().Any() && stamp.At < verdict.NotBefore, "An offer is early.");
            Assert.True(open + scheduled + live <= 1, "The record gives more than one thing.");
            Assert.True(isWanted || open + scheduled == 0, "An offer outlives its record's support.");
            Assert.True(scheduled == 0 || file.Record.DueAt == verdict.NotBefore, "An offer is due on the wrong day.");
            var hasExpired = file.Offers.Any(offer => offer.StateAt(stamp.At) is OfferState.Expired);
            Assert.True(!isWanted || hasExpired || open + scheduled + live == 1, "An offer is lost.");
        }
    }

    private static Verdict AnyVerdict(Random random)
    {
        var day = random.Next(5);
        return random.Next(5) switch
        {
            0 => new(Standing.Unsupported),
            1 => new(Standing.Suspended),
            _ => Supported with { Fingerprint = $"from day {day}", NotBefore = Noon.AddDays(day) },
        };
    }
}
