using System.Text.Json.Nodes;
using Issuant.Application.Deliveries;
using Issuant.Application.People;
using Issuant.Domain.Deliveries;
using Issuant.Tests.Support;
using static Issuant.Tests.Deliveries.DeliveryCalls;

namespace Issuant.Tests.Deliveries;

public sealed class ChannelTests
{
    [Fact]
    public async Task Twilio_and_FCM_take_the_requests_and_their_errors_become_codes()
    {
        await using var providers = await Providers.StartAsync();
        await using var issuer = await IssuerWithAsync(providers.Twilio, providers.Fcm);
        var offer = await issuer.OfferForAsync(Reachable("no-smtp@example.org", "+1 (202) 555-0142", "a-device", "fr_FR"));

        Assert.Equal(["SMS LINK SENT", "PUSH LINK SENT"], await issuer.SettledAsync(offer));
        var page = (string)(await issuer.OfferAsync((string)offer["id"], "pageUrl"))["pageUrl"];
        Assert.Equal(("+12025550142", $"Une attestation numérique vous attend. Ne partagez pas ce lien : {page}"), Assert.Single(providers.Texts));
        Assert.Equal((string)offer["uri"], (string)Assert.Single(providers.Pushes)["data"]["offer_uri"]);

        (JsonObject Record, string Outcome)[] cases =
        [
            (Reachable(mobile: Providers.OptedOut), "SMS LINK FAILED RECIPIENT_REFUSED"),
            (Reachable(mobile: Providers.NoMobile), "SMS LINK FAILED INVALID_ADDRESS"),
            (Reachable(mobile: "ask her brother"), "SMS LINK FAILED INVALID_ADDRESS"),
            (Reachable(mobile: Providers.BusyOnce), "SMS LINK SENT"),
            (Reachable(token: "uninstalled"), "PUSH LINK FAILED RECIPIENT_REFUSED"),
            (Reachable(token: "malformed"), "PUSH LINK FAILED REJECTED"),
            (Reachable(token: "of-another-app"), "PUSH LINK FAILED REJECTED"),
            (Reachable(token: "busy-once"), "PUSH LINK SENT"),
        ];
        var outcomes = await Task.WhenAll(cases.Select(async each => Assert.Single(await issuer.SettledAsync(await issuer.OfferForAsync(each.Record)))));

        Assert.Equal(cases.Select(each => each.Outcome), outcomes);
        Assert.Equal(1, providers.Grants);
        await issuer.AssertNowhereAsync(Providers.OptedOut, Providers.NoMobile, Providers.BusyOnce, "of-another-app", page);
    }

    [Fact]
    public async Task A_providers_outage_passes_and_FCM_is_asked_for_a_new_grant_when_it_refuses_the_old()
    {
        await using var providers = await Providers.StartAsync();
        await using var issuer = await IssuerWithAsync(new(providers.Twilio) { ["Issuant:Twilio:From"] = Providers.MessagingService }, providers.Fcm);

        Assert.Equal(["SMS LINK SENT", "PUSH LINK SENT"], await issuer.SettledAsync(await issuer.OfferForAsync(Reachable(mobile: Providers.DownOnce, token: "down-once"))));
        Assert.Equal(1, providers.Grants);
        Assert.Equal(["PUSH LINK SENT"], await issuer.SettledAsync(await issuer.OfferForAsync(Reachable(token: "grant-ended-once"))));
        Assert.Equal(2, providers.Grants);
    }

    [Fact]
    public async Task A_gateway_can_take_a_form()
    {
        await using var gateway = await StandIn.StartAsync(_ => new Answer(200));
        await using var issuer = await IssuerWithAsync(new Dictionary<string, string> { ["Issuant:SmsGateway:Url"] = gateway.Url, ["Issuant:SmsGateway:Body"] = "to={to}&text={text}" });

        Assert.Equal(["SMS LINK SENT"], await issuer.SettledAsync(await issuer.OfferForAsync(Reachable(mobile: "+12025550142"))));

        var call = Assert.Single(gateway.Calls);
        Assert.Equal(("application/x-www-form-urlencoded", "+12025550142"), (call.Header("Content-Type").Split(';')[0], call.Form("to")));
        Assert.Contains("https://issuer.example/o/", call.Form("text"));
    }

    [Fact]
    public async Task A_PIN_and_a_sign_in_code_each_take_their_own_way()
    {
        await using var providers = await Providers.StartAsync();
        await using var mail = await new MailServer().StartAsync();
        await using var issuer = await IssuerWithAsync(providers.Twilio, mail.Settings);
        var (both, one, optedOut) = (Reachable("both@example.org", "+12025550142", lang: "es-419"), Reachable("one@example.org"), Reachable("fallback@example.org", Providers.OptedOut));
        async Task<(JsonNode Offer, string Sent, bool ByStaff)> WithPinAsync(JsonObject record)
        {
            await issuer.SettledAsync(await issuer.OfferForAsync(record));
            var offer = await issuer.CreateOfferAsync(record.Code(), txCode: true);
            return (offer, string.Join(", ", await issuer.SettledAsync(offer)), (bool)(await issuer.OfferAsync((string)offer["id"], "staffMustHandOverPin"))["staffMustHandOverPin"]);
        }

        var results = await Task.WhenAll(WithPinAsync(both), WithPinAsync(one), WithPinAsync(optedOut));

        Assert.Equal(
            [("EMAIL LINK SENT, SMS PIN SENT", false), ("EMAIL LINK SENT", true), ("EMAIL LINK SENT, SMS PIN FAILED RECIPIENT_REFUSED", true)],
            results.Select(result => (result.Sent, result.ByStaff)));
        Assert.Equal($"{results[0].Offer["txCode"]} es el PIN de su credencial digital. Use este PIN solo en su cartera digital.", providers.Texts.Last().Body);
        await issuer.PostRecordAsync(both.With("partner_id.email", false));
        Assert.Equal("NOTHING_TO_SEND", (await issuer.ResendAsync(results[0].Offer)).RefusalCode());

        mail.Received.Clear();
        foreach (var record in new[] { both, optedOut })
        {
            var person = await issuer.Service<PeopleDirectory>().FindAsync(record.SubjectId(), CancellationToken.None);
            await issuer.Service<Messenger>().SendSignInCodeAsync(person.Id, "73019284", CancellationToken.None);
        }

        await Eventually.TrueAsync(() => Task.FromResult(providers.Texts.Any(text => text.Body.StartsWith("73019284 es su clave", StringComparison.Ordinal))));
        await Eventually.TrueAsync(() => Task.FromResult(mail.Received.Any(received => ((string)received["text"]).StartsWith("73019284 is your sign-in code", StringComparison.Ordinal))));
        await issuer.AssertNowhereAsync("73019284");
        await issuer.AssertAuditPassesAsync();
    }

    [Fact]
    public async Task A_gateway_that_hangs_holds_up_neither_issuing_nor_another_channel()
    {
        var released = new TaskCompletionSource<Answer>();
        await using var gateway = await StandIn.StartAsync(_ => released.Task);
        await using var providers = await Providers.StartAsync();
        await using var issuer = await IssuerWithAsync(providers.Fcm, new()
        {
            ["Issuant:SmsGateway:Url"] = $"{gateway.Url}/send?msisdn={{digits}}",
            ["Issuant:SmsGateway:Body"] = """{"to": "{to}", "text": "{text}"}""",
            ["Issuant:SmsGateway:Headers:0"] = "X-Api-Key: a-key",
            ["Issuant:SmsGateway:PerSecond"] = "100",
        });

        await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => issuer.OfferForAsync(Reachable(mobile: "+12025550142", token: "a-device", lang: "ar"))));
        await Eventually.TrueAsync(async () => await issuer.CountAsync("SENT") == 20 && !gateway.Calls.IsEmpty);
        await issuer.IssueAsync(Reachable());
        Assert.Equal(20, providers.Pushes.Count);

        released.SetResult(new(202));
        await Eventually.TrueAsync(async () => await issuer.CountAsync("SENT") == 40);
        var call = gateway.Calls.First();
        Assert.Equal(["POST", "?msisdn=12025550142", "a-key", "+12025550142"], [call.Method, call.Query, call.Header("X-Api-Key"), (string)call.Json["to"]]);
        Assert.Contains(":\nhttps://issuer.example/o/", (string)call.Json["text"]);
    }

    [Fact]
    public async Task A_count_is_exact_up_to_ten_thousand_and_an_estimate_beyond()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await issuer.ScalarAsync<object>("""
            insert into issuant.mt_doc_delivery (id, data, state)
            select gen_random_uuid(), '{}', case when n <= 9999 then 'Failed' else 'Sent' end from generate_series(1, 60000) as n;
            analyze issuant.mt_doc_delivery
            """);

        Assert.Equal(9999, await issuer.Service<DeliveryCounts>().CountAsync(DeliveryState.Failed, CancellationToken.None));
        Assert.InRange(await issuer.Service<DeliveryCounts>().CountAsync(DeliveryState.Sent, CancellationToken.None), 45_000, 55_000);
    }

    [Fact]
    public async Task With_nothing_configured_an_offer_is_made_and_nothing_is_queued()
    {
        var issuer = await TestCluster.SharedAsync();
        var offer = await issuer.OfferForAsync(Samples.Entitlement());

        Assert.Empty((await issuer.GraphQLAsync("{ deliveryChannels }")).AsArray());
        Assert.Empty(await issuer.DeliveriesAsync(offer));
        Assert.Equal("NOTHING_TO_SEND", (await issuer.ResendAsync(offer)).RefusalCode());
        Assert.False(issuer.Service<Messenger>().CanSendSignInCodes);
    }
}
