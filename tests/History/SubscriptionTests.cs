using Issuant.Application.History;
using Issuant.Tests.Support;

namespace Issuant.Tests.History;

public sealed class SubscriptionTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private const string FromNow = "subscription { events { sequence } }";

    [Fact]
    public async Task Each_node_gives_every_event_once_in_order_and_resumes_from_a_cursor()
    {
        await nodes.First.SettleAsync();
        var start = await nodes.First.ScalarAsync<long>("select max(seq_id) from issuant.mt_events");
        using var first = await EventStream.OpenAsync(nodes.First, After(start));
        using var second = await EventStream.OpenAsync(nodes.Second, After(start));

        await nodes.RaceAsync(8, (node, _) => node.IssueAsync(Samples.Entitlement()));
        var expected = await nodes.First.ScalarAsync<long[]>($"select array_agg(seq_id order by seq_id) from issuant.mt_events where seq_id > {start}");

        Assert.Equal(expected, await first.SequencesAsync(expected.Length));
        Assert.Equal(expected[..5], await second.SequencesAsync(5));
        using var resumed = await EventStream.OpenAsync(nodes.First, After(expected[4]));
        Assert.Equal(expected[5..], await resumed.SequencesAsync(expected.Length - 5));
    }

    [Fact]
    public async Task An_auditors_subscription_shows_no_reason_and_ends_when_the_key_is_revoked()
    {
        var held = await nodes.First.IssueAsync(Samples.Entitlement());
        var made = await nodes.First.MutateAsync("createApiKey", new { name = "Audit", role = "AUDITOR" }, "key apiKey { id }");
        var start = await nodes.First.ScalarAsync<long>("select max(seq_id) from issuant.mt_events");
        using var stream = await EventStream.OpenAsync(nodes.Second, $$"""subscription { events(after: "{{start}}") { kind details reason } }""", (string)made["key"]);

        (await nodes.First.OrderAsync("suspend", held.Id, "Seen abroad")).Accepted();
        var messages = $"{await stream.NextAsync()}{await stream.NextAsync()}";
        (await nodes.First.MutateAsync("revokeApiKey", new { id = (string)made["apiKey"]["id"] })).Accepted();

        Assert.Contains("credential_suspended", messages);
        Assert.DoesNotContain("Seen abroad", messages);
        Assert.Null(await stream.NextAsync());
    }

    [Fact]
    public async Task A_full_node_refuses_until_a_subscriber_leaves_and_stopping_ends_the_rest()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        var feed = issuer.Service<EventFeed>();
        for (var place = 1; place < EventFeed.MaxSubscribers; place++)
            Assert.NotNull(await feed.JoinAsync("test", null, TestContext.Current.CancellationToken));

        using (var last = await EventStream.OpenAsync(issuer, After(0)))
        {
            await last.SequencesAsync(1);
            Assert.Equal(["TOO_MANY_SUBSCRIBERS"], (await EventStream.FirstAsync(issuer, FromNow)).ErrorCodes());
        }

        await Eventually.TrueAsync(async () =>
        {
            using var place = await feed.JoinAsync("test", null, CancellationToken.None);
            return place is not null;
        });
        using var next = await EventStream.OpenAsync(issuer, After(0));
        await next.SequencesAsync((int)await issuer.EventCountAsync());
        await issuer.DisposeAsync();
        Assert.Null(await next.NextAsync());
    }

    [Fact]
    public async Task With_no_cursor_it_starts_from_now()
    {
        await nodes.First.SettleAsync();
        using var subscriber = await nodes.Second.Service<EventFeed>().JoinAsync("test", null, TestContext.Current.CancellationToken);

        await nodes.First.CreateApiKeyAsync("VERIFIER");

        Assert.Equal("api_key_created", (await subscriber.Events.FirstAsync(TestContext.Current.CancellationToken)).Kind);
    }

    private static string After(long sequence) => $$"""subscription { events(after: "{{sequence}}") { sequence } }""";
}
