using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Application.Ledgers;
using Issuant.Application.Signing;
using Issuant.Formats.Jose;
using Issuant.Tests.Browser;
using Issuant.Tests.ConsolePages;
using Issuant.Tests.Outside;
using Issuant.Tests.Portal;
using Issuant.Tests.Presentations;
using Issuant.Tests.Support;
using Issuant.Tests.Verification;
using static Issuant.Tests.Branding.NamedIssuer;

namespace Issuant.Tests.Branding;

/// <summary>The clock stands at noon UTC on 1 January 2030, when it is already 2 January for this issuer.</summary>
public sealed class NamedIssuerTests(NamedIssuer named) : IClassFixture<NamedIssuer>
{
    private const string Metadata = "/.well-known/openid-credential-issuer";

    private TestIssuer Issuer => named.Issuer;

    [Theory]
    [InlineData(Metadata)]
    [InlineData($"/draft13{Metadata}")]
    public async Task Metadata_names_the_issuer_in_each_language(string path)
    {
        var display = (await Issuer.GetAsync(path)).Ok()["display"].AsArray();

        Assert.Equal(
            [(null, Name), ("ar", ArabicName), ("fr", FrenchName)],
            display.Select(entry => ((string)entry["locale"], (string)entry["name"])));
        Assert.All(display, entry => Assert.Equal(HelpLine, (string)entry["help_line"]));
        Assert.All(display, entry => Assert.StartsWith($"{Issuer.BaseUrl}/logo?v=", (string)entry["logo"]["uri"]));
    }

    [Fact]
    public async Task The_logo_is_served_as_an_image_that_can_run_nothing()
    {
        var uri = (string)(await Issuer.GetAsync(Metadata)).Ok()["display"][0]["logo"]["uri"];

        var logo = await Issuer.GetAsync(uri);
        var again = await Issuer.SendAsync("GET", "/logo", headers: ("If-None-Match", logo.Headers["ETag"]));

        Assert.Equal((200, "image/png"), (logo.Status, logo.Headers["Content-Type"]));
        Assert.Equal("nosniff", logo.Headers["X-Content-Type-Options"]);
        Assert.Equal("default-src 'none'; sandbox", logo.Headers["Content-Security-Policy"]);
        Assert.Contains("immutable", logo.Headers["Cache-Control"]);
        Assert.Equal((304, "no-cache"), (again.Status, again.Headers["Cache-Control"]));
    }

    [Fact]
    public async Task An_issuer_with_no_settings_shows_none_of_it()
    {
        var plain = await TestCluster.SharedAsync();

        var page = await plain.GetAsync("/my/sign-in");

        Assert.False((await plain.GetAsync(Metadata)).Ok().AsObject().ContainsKey("display"));
        Assert.Equal(404, (await plain.GetAsync("/logo")).Status);
        Assert.Contains("· Digital credentials</title>", page.Text);
        Assert.DoesNotMatch("<img|Help line", page.Text);
    }

    [Theory]
    [InlineData("en_US", Name, "Help: ")]
    [InlineData("fr_FR", FrenchName, "Aide : ")]
    [InlineData("es_ES", Name, "Ayuda: ")]
    public async Task An_sms_and_a_push_say_who_sent_them(string lang, string name, string help)
    {
        var record = Reachable().With("partner_id.lang", lang).With("partner_id.fcm_token", lang);
        await Issuer.OfferForAsync(record);

        JsonNode Push() => named.Providers.Pushes.FirstOrDefault(push => (string)push["token"] == lang);
        await Eventually.TrueAsync(() => Task.FromResult(Push() is not null));

        foreach (var text in (string[])[await SmsAsync(record), (string)Push()["notification"]["body"]])
        {
            Assert.StartsWith($"{name}\n", text);
            Assert.EndsWith($"\n{help}{HelpLine}", text);
        }
    }

    [Fact]
    public async Task An_Arabic_sms_drops_the_help_line_only_where_a_link_takes_its_room()
    {
        var record = Reachable().With("partner_id.lang", "ar_001");
        var offer = await Issuer.OfferForAsync(record);
        var link = await SmsAsync(record);

        await new Visitor(Issuer).AskForCodeAsync(record.SubjectId());
        var code = await SmsAsync(record, index: 1);

        Assert.All([link, code], sms => Assert.StartsWith($"{ArabicName}\n", sms));
        Assert.All([link, code], sms => Assert.InRange(sms.Length, 1, 134));
        Assert.EndsWith(offer.OfferPage(), link);
        Assert.EndsWith($"\u200E{HelpLine}", code);
    }

    [Fact]
    public async Task An_email_has_the_name_as_text_the_logo_and_the_local_day()
    {
        await Issuer.OfferForAsync(LongLived().With("partner_id.email", "named@example.org"));

        var mail = await named.Mail.MailToAsync("named@example.org");

        var text = (string)mail["text"];
        var html = (string)mail["html"];
        var logo = Assert.Single(mail["images"].AsArray(), image => (string)image["qr"] is "logo");
        Assert.Equal(Name, (string)mail["from"][0]["name"]);
        Assert.StartsWith($"{Name}\n\nHello", text);
        Assert.Contains("before 2030-01-09", text);
        Assert.Contains("Aid &lt;b&gt;&amp;&lt;/b&gt; {url}", html);
        Assert.Contains($"src=\"cid:{logo["cid"]}\"", html);
        Assert.All([text, html], body => Assert.Contains($"Help: {HelpLine}", body));
    }

    [Fact]
    public async Task Pages_and_slips_have_the_name_as_text_and_the_local_day()
    {
        var offer = await Issuer.OfferForAsync(LongLived().With("partner_id.lang", "en_US"));
        var staff = await SignInAsync();

        var page = await Issuer.GetAsync(offer.OfferPage());
        var slip = await staff.GetAsync($"/admin/slips?offer={offer["id"]}");
        var missing = await Issuer.GetAsync("/my/no-such-page");

        foreach (var reply in (Reply[])[page, slip, missing])
        {
            Assert.Contains("Aid &lt;b&gt;&amp;&lt;/b&gt; {url}", reply.Text);
            Assert.DoesNotContain("<b>&", reply.Text);
            Assert.Contains($"Help line: {HelpLine}", reply.Says());
        }

        Assert.All([page, slip], reply => Assert.Contains("before 9 January 2030", reply.Says()));
        Assert.Contains("href=\"tel:+12025550100\"", WebUtility.HtmlDecode(page.Text));
    }

    [Theory]
    [InlineData("2030-01-04T10:00:00Z", "It starts on 5 January 2030. Ask")]
    [InlineData("2030-01-04T18:30:00Z", "It starts on 5 January 2030 at 08:30 (Pacific/Kiritimati). Ask")]
    public async Task The_counter_says_when_a_credential_starts(DateTimeOffset notBefore, string said)
    {
        var answer = await ShowAtCounterAsync(notBefore);

        Assert.Contains($"No This credential cannot be used yet. {said}", answer);
    }

    [Fact]
    public async Task The_counter_shows_no_nbf_among_the_claims()
    {
        var notBefore = Given.Noon.AddDays(-1);

        var answer = await ShowAtCounterAsync(notBefore);

        Assert.Contains("Yes", answer);
        Assert.DoesNotContain($"{notBefore.ToUnixTimeSeconds()}", answer);
    }

    [Fact]
    public async Task A_browser_shows_it_in_each_language_and_an_outside_wallet_takes_the_metadata()
    {
        var options = new IssuerOptions { OnSocket = true, BasePath = "/gov", Settings = named.Brand };
        await using var issuer = await TestIssuer.StartAsync(options);
        var offers = new List<JsonNode>();
        foreach (var lang in (string[])["en_US", "fr_FR", "es_ES", "ar_001"])
            offers.Add(await issuer.OfferForAsync(Samples.Entitlement().With("partner_id.lang", lang)));

        var shown = await Chromium.RunAsync("brand.mjs", new
        {
            baseUrl = issuer.BaseUrl,
            key = TestIssuer.AdminKey,
            pages = offers.Select(offer => offer.OfferPage()),
        });
        var collected = await OutsideTools.WalletAsync(new { offerUri = (string)offers[0]["uri"] });

        string[] names = [Name, FrenchName, Name, ArabicName];
        Assert.Equal(names, shown["pages"].AsArray().GetValues<string>());
        Assert.Equal(names.Order(), shown["slips"].AsArray().GetValues<string>().Order());
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(new(null, (string)collected["credential"])));
    }

    private static JsonObject LongLived() =>
        Samples.Entitlement().With("valid_from", "2029-01-01").With("valid_until", "2031-01-01");

    private static JsonObject Reachable() => LongLived().With("partner_id.mobile", PortalCalls.Reachable().Mobile());

    private async Task<string> SmsAsync(JsonObject record, int index = 0)
    {
        string Find() => named.Providers.Texts.Where(sms => sms.To == record.Mobile()).ElementAtOrDefault(index).Body;

        await Eventually.TrueAsync(() => Task.FromResult(Find() is not null));
        return Find();
    }

    private async Task<Visitor> SignInAsync()
    {
        var staff = new Visitor(Issuer);
        await staff.SignInWithAsync(TestIssuer.AdminKey);
        return staff;
    }

    private async Task<string> ShowAtCounterAsync(DateTimeOffset notBefore)
    {
        var holding = await WithStartAsync(await Holding.NewAsync(Issuer, LongLived()), notBefore);
        var clerk = await SignInAsync();
        var page = await clerk.PostAsync("/admin/counter", ("type", "EntitlementCredential"));
        var link = WebUtility.HtmlDecode(Regex.Match(page.Text, "openid4vp:[^\"]+").Value);
        var asked = await Asked.ScanAsync(Issuer, link);
        await asked.AnswerAsync(asked.PresentationOf(holding));
        return (await clerk.GetAsync(clerk.At)).Says();
    }

    /// <summary>The same credential with an nbf, signed again by its issuer.</summary>
    private async Task<Holding> WithStartAsync(Holding holding, DateTimeOffset notBefore)
    {
        var parts = holding.Held.Encoded.Split('~', 2);
        var jwt = Jwt.Parse(parts[0]);
        var payload = jwt.Payload.DeepClone().AsObject();
        payload["nbf"] = notBefore.ToUnixTimeSeconds();

        var key = (await Issuer.Service<DossierReader>().CatalogueAsync()).CurrentKey(Algorithms.ES256);
        var signer = await Issuer.Service<Signers>().GetAsync(key, CancellationToken.None);
        var signed = Jwt.Sign(signer.Key, signer.Header("dc+sd-jwt"), payload);
        return holding with { Held = holding.Held with { Encoded = $"{signed}~{parts[1]}" } };
    }
}
