using Issuant.Application.Deliveries;
using Issuant.Application.Deliveries.Providers;
using Issuant.Domain.Audit;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Tests.Support;
using Microsoft.Extensions.Time.Testing;
using static Issuant.Domain.Deliveries.DeliveryChannel;

namespace Issuant.Tests.Deliveries;

public sealed class DeliveryRuleTests
{
    private static readonly DeliveryChannel[][] Contacts = [[], [Email], [Sms], [Push], [Email, Sms], [Email, Push], [Sms, Push], [Email, Sms, Push]];
    private static readonly Offer WithPin = Given.Offered(needsPin: true).Offers[0];

    [Fact]
    public void No_channel_carries_both_a_link_and_its_PIN_however_the_contacts_change_between_resends()
    {
        foreach (var changes in from first in Contacts from second in Contacts from third in Contacts select new[] { first, second, third })
        {
            List<Delivery> sent = [];
            foreach (var reachable in changes)
                sent.AddRange(Resend(reachable, sent));

            Assert.All(sent.GroupBy(delivery => delivery.Channel), channel => Assert.Single(channel.DistinctBy(delivery => delivery.Content)));
            if (changes[0].Length > 0)
                Assert.Equal(changes[0].Length > 1 ? 1 : 0, sent.Take(changes[0].Length).Count(delivery => delivery.Content is DeliveryContent.Pin));
        }
    }

    [Fact]
    public void Resending_stops_at_thirty_messages()
    {
        List<Delivery> sent = [];
        for (var i = 0; i < 40; i++)
            sent.AddRange(Resend([Email], sent));

        Assert.Equal(30, sent.Count);
    }

    [Fact]
    public void A_passing_failure_is_recorded_once_and_becomes_final_after_three_days()
    {
        var queued = Resend([Email], []).Single() with { State = DeliveryState.Queued };
        var delayed = Delivery.Evolve(queued, Assert.IsType<DeliveryDelayed>(DeliveryDecider.Conclude(queued, DeliveryFailure.Unavailable, Given.At(1))));

        Assert.Null(DeliveryDecider.Conclude(delayed, DeliveryFailure.Unavailable, Given.At((3 * 24 * 60) - 1)));
        var failed = Delivery.Evolve(delayed, Assert.IsType<DeliveryFailed>(DeliveryDecider.Conclude(delayed, DeliveryFailure.Unavailable, Given.At(3 * 24 * 60))));
        Assert.Null(DeliveryDecider.Conclude(failed, null, Given.At()));
    }

    [Fact]
    public void The_replay_objects_to_a_PIN_beside_its_link_and_to_an_outcome_of_nothing()
    {
        var (files, rules, basis) = (new RecordFiles(null), new DeliveryRules(), WithPin.Basis);
        files.Follow(new RecordCreated(basis.RecordId, basis.PersonId, "test.model", Given.Box, [], Given.At()));
        files.Follow(new OfferCreated(WithPin.Id, basis, OfferOrigin.Record, true, WithPin.ExpiresAt, Given.At()));
        var link = DeliveryDecider.Plan(WithPin, [Sms], [], Guid.NewGuid, Given.At()).Single();
        var sent = new DeliverySent(link.DeliveryId, link.RecordId, link.OfferId, Given.At());

        Assert.Equal("No such message was waiting.", rules.Attempted(sent));
        Assert.Null(rules.Queued(files, link));
        rules.Follow(files, link);
        Assert.Null(rules.Attempted(sent));
        Assert.Equal("One channel carries both the link and its PIN.", rules.Queued(files, link with { DeliveryId = Guid.NewGuid(), Content = DeliveryContent.Pin }));
    }

    [Fact]
    public void A_channel_keeps_its_rate_and_rests_longer_with_each_failure_or_as_long_as_it_is_told()
    {
        var clock = new FakeTimeProvider();
        var pace = new Pace(4, clock);
        Assert.Equal([0, 250, 500], Enumerable.Range(0, 3).Select(_ => pace.TakeTurn().TotalMilliseconds).ToArray());

        foreach (var seconds in new[] { 1, 2, 4, 8, 16, 32, 60, 60 })
        {
            pace.Note(new(DeliveryFailure.Unavailable));
            pace.Note(new(DeliveryFailure.Unavailable));
            Assert.InRange(pace.Rest().RetryAfter.Value.TotalSeconds, seconds * 0.8, seconds);
            clock.Advance(TimeSpan.FromSeconds(seconds));
        }

        pace.Note(new(DeliveryFailure.Deferred));
        Assert.Null(pace.Rest());
        pace.Note(new(DeliveryFailure.RateLimited, TimeSpan.FromMinutes(5)));
        Assert.Equal(new Attempt(DeliveryFailure.RateLimited, TimeSpan.FromMinutes(5)), pace.Rest());
    }

    private static Delivery[] Resend(DeliveryChannel[] reachable, List<Delivery> earlier) =>
        [.. DeliveryDecider.Resend(WithPin, reachable, earlier, Guid.NewGuid, Given.At()).Events.Select(queued => Delivery.Evolve(null, queued) with { State = DeliveryState.Sent })];
}
