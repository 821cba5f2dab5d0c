using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Issuant.Tests.Database;
using Issuant.Tests.Hosting;
using Issuant.Tests.Support;
using static Issuant.Tests.Deliveries.DeliveryCalls;

namespace Issuant.Tests.Deliveries;

public sealed class EmailTests : DatabaseTest
{
    [Fact]
    public async Task Mail_arrives_after_an_outage_and_a_crash_and_its_QR_image_decodes_to_the_offer()
    {
        await using var mail = new MailServer();
        var url = $"http://127.0.0.1:{Ports.Free()}";
        string[] settings = [$"ASPNETCORE_URLS={url}", $"Issuant__AdminKey={TestIssuer.AdminKey}", .. mail.Settings.Select(setting => $"{setting.Key.Replace(":", "__")}={setting.Value}")];
        using var http = new HttpClient { BaseAddress = new(url), DefaultRequestHeaders = { Authorization = new("Bearer", TestIssuer.AdminKey) } };
        async Task<JsonNode> PostAsync(string path, object body) => await (await http.PostAsJsonAsync(path, body)).Content.ReadFromJsonAsync<JsonNode>();
        async Task<JsonNode> OfferAsync(string email) => (await PostAsync("/api/v1/records/spp.entitlement", Reachable(email)))["offers"][0];

        var offers = new Dictionary<string, JsonNode>();
        await using (var crashing = new Serve(DataDir, settings))
        {
            await crashing.FirstScreenAsync();
            offers["tried@example.org"] = await OfferAsync("tried@example.org");
            await Eventually.TrueAsync(async () => (int)(await PostAsync("/graphql", new { query = "{ deliveries(state: DELAYED) { totalCount } }" }))["data"]["deliveries"]["totalCount"] == 1);
            offers["untried@example.org"] = await OfferAsync("untried@example.org");
            await crashing.StopAsync(SigKill);
        }

        await mail.StartAsync();
        await using var restarted = new Serve(DataDir, settings);
        await restarted.FirstScreenAsync();

        foreach (var (address, offer) in offers)
        {
            var received = await mail.MailToAsync(address);
            var image = Assert.Single(received["images"].AsArray());
            Assert.Equal([(string)offer["uri"], "image/png", "inline"], [(string)image["qr"], (string)image["type"], (string)image["disposition"]]);
            Assert.Contains($"src=\"cid:{image["cid"]}\"", (string)received["html"]);
            Assert.Contains($"{url}/o/{TestWallet.OfferUrl(offer).Split('/')[^1]}", (string)received["text"]);
        }
    }

    [Fact]
    public async Task A_name_stays_text_and_an_address_names_one_recipient()
    {
        await using var mail = await new MailServer("p@ss:word/1").StartAsync();
        await using var issuer = await IssuerWithAsync(mail.Settings);

        await issuer.OfferForAsync(Reachable("maria@example.org", lang: "ar_001").With("partner_id.name", "<b>María</b> {url}\r\r\nBcc: other@example.org"));
        var listed = await issuer.OfferForAsync(Reachable("one@example.org, two@example.org"));

        var received = await mail.MailToAsync("maria@example.org");
        Assert.Single(received["recipients"].AsArray());
        Assert.StartsWith("<b>María</b> {url} ", (string)Assert.Single(received["to"].AsArray())["name"]);
        Assert.DoesNotContain("bcc", received["headers"].AsArray().Select(name => (string)name));
        Assert.Contains("<b>María</b> {url}  Bcc: other@example.org", (string)received["text"]);
        Assert.Contains("&lt;b&gt;Mar&#237;a&lt;/b&gt; {url}", (string)received["html"]);
        Assert.Contains("<html lang=\"ar\" dir=\"rtl\">", (string)received["html"]);
        Assert.Equal("وثيقتك الرقمية جاهزة", (string)received["subject"]);
        Assert.Equal(["EMAIL LINK FAILED INVALID_ADDRESS"], await issuer.SettledAsync(listed));
    }

    [Fact]
    public async Task Passing_refusals_are_retried_and_staff_resend_after_a_permanent_one()
    {
        await using var mail = await new MailServer().StartAsync();
        await using var issuer = await IssuerWithAsync(mail.Settings);
        var record = Reachable("unknown@example.org");
        var (refused, greylisted) = (await issuer.OfferForAsync(record), await issuer.OfferForAsync(Reachable("greylisted@example.org")));

        Assert.Equal(["EMAIL LINK SENT"], await issuer.SettledAsync(greylisted));
        Assert.Equal(["EMAIL LINK FAILED RECIPIENT_REFUSED"], await issuer.SettledAsync(refused));
        var history = await issuer.GraphQLAsync("query($id: ID!) { history(stream: $id) { nodes { kind } } }", new { id = (string)greylisted["id"] });
        Assert.Equal(["delivery_delayed", "delivery_queued", "delivery_sent", "offer_created"], history["nodes"].Each("kind").Order());
        var failed = await issuer.GraphQLAsync("{ deliveries(state: FAILED) { totalCount nodes { offer { id } } } }");
        Assert.Equal((1, (string)refused["id"]), ((int)failed["totalCount"], (string)Assert.Single(failed["nodes"].AsArray())["offer"]["id"]));

        await issuer.PostRecordAsync(record.With("partner_id.email", "corrected@example.org"));
        (await issuer.ResendAsync(refused)).Accepted();

        await mail.MailToAsync("corrected@example.org");
        Assert.Equal(["EMAIL LINK FAILED RECIPIENT_REFUSED", "EMAIL LINK SENT"], await issuer.SettledAsync(refused));
        var held = (await issuer.GraphQLAsync($$"""{ subjectAccess(subjectId: "{{record.SubjectId()}}") { document } }"""))["document"]["events"].AsArray();
        Assert.Equal(
            ["delivery_queued Email", "delivery_failed RecipientRefused", "delivery_queued Email", "delivery_sent "],
            held.Where(happened => happened["details"]["deliveryId"] is not null).Select(happened => $"{happened["kind"]} {happened["details"]["channel"]}{happened["details"]["failure"]}"));
        await issuer.AssertNowhereAsync("unknown@", "greylisted@", "corrected@", TestWallet.OfferUrl(refused).Split('/')[^1]);
        Assert.Empty(issuer.Log.Errors);
    }

    [Fact]
    public async Task A_closed_offer_and_an_erased_person_get_nothing_once_the_outage_ends()
    {
        await using var mail = new MailServer();
        await using var issuer = await IssuerWithAsync(mail.Settings);
        JsonObject[] records = [Reachable("cancelled@example.org"), Reachable("erased@example.org"), Reachable("waiting@example.org")];
        var offers = await Task.WhenAll(records.Select(issuer.OfferForAsync));
        await Eventually.TrueAsync(async () => await issuer.CountAsync("DELAYED") == 3);
        Assert.Equal("NOTHING_TO_SEND", (await issuer.ResendAsync(offers[2])).RefusalCode());

        await issuer.PostRecordAsync(records[0].With("state", "cancelled"));
        (await issuer.MutateAsync("eraseSubject", new { subjectId = records[1].SubjectId() })).Accepted();
        await mail.StartAsync();

        Assert.Equal(["EMAIL LINK DROPPED OFFER_CLOSED"], await issuer.SettledAsync(offers[0]));
        Assert.Equal(["EMAIL LINK DROPPED PERSON_ERASED"], await issuer.SettledAsync(offers[1]));
        await mail.MailToAsync("waiting@example.org");
        Assert.Single(mail.Received);
        Assert.Equal("OFFER_CLOSED", (await issuer.ResendAsync(offers[0])).RefusalCode());
        await issuer.AssertAuditPassesAsync();
    }
}
