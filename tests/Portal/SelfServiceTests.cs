using System.Text;
using Issuant.Application.Audit.Verification;
using Issuant.Domain.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.Portal;

[Collection(nameof(PortalNodes))]
public sealed class SelfServiceTests(PortalNodes nodes)
{
    private TestIssuer Issuer => nodes.Issuer;

    [Fact]
    public async Task Someone_elses_record_or_offer_gets_the_answer_of_one_that_does_not_exist()
    {
        var (theirs, visitor) = (PortalCalls.Reachable(), await nodes.SignInAsync(await nodes.RegisterAsync()));
        var (offerId, nothing) = ((string)(await Issuer.OfferForAsync(theirs))["id"], $"{Guid.NewGuid()}");

        var forRecord = await visitor.RequestAsync(await Issuer.RecordIdAsync(theirs));
        var forOffer = await visitor.GetAsync($"/my/offers/{offerId}");

        Assert.Equal((404, 404), (forRecord.Status, forOffer.Status));
        Assert.Equal((await visitor.RequestAsync(nothing)).Telling(), forRecord.Telling());
        Assert.Equal((await visitor.GetAsync($"/my/offers/{nothing}")).Telling().Replace(nothing, offerId), forOffer.Telling());
    }

    [Fact]
    public async Task Racing_requests_make_one_offer_and_collecting_it_replaces_the_credential()
    {
        var record = PortalCalls.Reachable();
        var old = await Issuer.IssueAsync(record);
        var (visitor, id) = (await nodes.SignInAsync(record), await Issuer.RecordIdAsync(record));

        var pages = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(() => visitor.RequestAsync(id))));
        Assert.Single(pages.Select(page => page.Telling()).Distinct());
        await new TestWallet(Issuer).CollectAsync(PortalCalls.OfferOn(pages[0], visitor.At));

        Assert.Equal(Status.Revoked, await Issuer.StatusOfAsync(old));
    }

    [Theory]
    [InlineData("suspend")]
    [InlineData("revoke")]
    public async Task What_an_operator_stopped_stays_stopped_even_after_a_lost_phone(string order)
    {
        var record = PortalCalls.Reachable();
        (await Issuer.OrderAsync(order, (await Issuer.IssueAsync(record)).Id)).Accepted();
        var (visitor, id) = (await nodes.SignInAsync(record), await Issuer.RecordIdAsync(record));

        Assert.Equal(409, (await visitor.RequestAsync(id)).Status);
        Assert.DoesNotContain(id, (await visitor.PostAsync("/my/lost-phone", ("number", "kept"))).Text);
        Assert.Equal(409, (await visitor.RequestAsync(id)).Status);
    }

    [Fact]
    public async Task A_day_allows_three_new_offers()
    {
        var record = await nodes.RegisterAsync();
        var (visitor, id, statuses) = (await nodes.SignInAsync(record), await Issuer.RecordIdAsync(record), new List<int>());
        for (var round = 0; round <= PersonDecider.MaxOffersADay; round++)
        {
            await visitor.PostAsync("/my/lost-phone", ("number", "kept"));
            statuses.Add((await visitor.RequestAsync(id)).Status);
        }

        Issuer.Clock.Advance(TimeSpan.FromDays(1));
        statuses.Add((await (await nodes.SignInAsync(record)).RequestAsync(id)).Status);

        Assert.Equal([200, 200, 200, 429, 200], statuses);
    }

    [Fact]
    public async Task A_PIN_is_kept_and_never_shown_and_a_code_alone_does_not_give_its_link()
    {
        var record = await nodes.RegisterAsync();
        await Issuer.CreateOfferAsync(record.Code(), txCode: true);
        Issuer.Clock.Advance(TimeSpan.FromDays(8));
        var (byLink, byCode, id) = (await nodes.SignInAsync(record), nodes.NewVisitor(), await Issuer.RecordIdAsync(record));
        await byCode.AskForCodeAsync(record.SubjectId());
        await byCode.TypeCodeAsync(await nodes.Sms.CodeAsync(record.Mobile()));

        var page = await byLink.RequestAsync(id);
        var pin = (string)(await Issuer.OfferAsync(byLink.At.Split('/')[^1], "txCode"))["txCode"];

        Assert.NotNull(pin);
        Assert.DoesNotContain(pin, page.Text);
        Assert.Contains("openid-credential-offer:", page.Text);
        Assert.DoesNotContain("openid-credential-offer:", (await byCode.RequestAsync(id)).Text);
        Assert.Equal(byLink.At, byCode.At);
    }

    [Fact]
    public async Task A_lost_phone_ends_all_that_it_held_and_the_person_can_ask_again()
    {
        var record = PortalCalls.Reachable();
        var held = await Issuer.IssueAsync(record);
        var token = await new TestWallet(Issuer).TokenAsync(await Issuer.OfferForAsync(record.With("code", $"{record.Code()}-2")));
        var open = await Issuer.OfferForAsync(record.With("code", $"{record.Code()}-3"));
        var (reporter, onThePhone, finder, link) = (await nodes.SignInAsync(record), await nodes.SignInAsync(record), nodes.NewVisitor(), await Issuer.LinkAsync(record));
        await finder.AskForCodeAsync(record.SubjectId());
        var code = await nodes.Sms.CodeAsync(record.Mobile());

        await reporter.PostAsync("/my/lost-phone", ("number", "lost"));

        Assert.Equal(Status.Revoked, await Issuer.StatusOfAsync(held));
        Assert.Equal("PHONE_LOST", (string)(await Issuer.CredentialAsync(held.Id))["cause"]);
        Assert.Equal("CANCELLED", (string)(await Issuer.OfferAsync((string)open["id"]))["state"]);
        Assert.NotEqual(200, (await new TestWallet(Issuer).RequestAsync(token)).Status);
        Assert.False(await onThePhone.IsSignedInAsync());
        Assert.Equal((400, 410), ((await finder.TypeCodeAsync(code)).Status, (await finder.GetAsync(link)).Status));
        Assert.Empty((await Issuer.PostRecordAsync(record)).Ok()["offers"].AsArray());

        var page = await reporter.RequestAsync(await Issuer.RecordIdAsync(record));
        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(await new TestWallet(Issuer).CollectAsync(PortalCalls.OfferOn(page, reporter.At))));
        await reporter.PostAsync("/my/credentials?handler=regain");

        await Issuer.SettledCheckpointAsync();
        var export = string.Concat((await Issuer.ExportLinesAsync()).Select(line => $"{line}\n"));
        Assert.Empty(ExportVerifier.Verify(new MemoryStream(Encoding.UTF8.GetBytes(export)), await Issuer.LogKeyAsync(), null, null).Findings);
        var person = await Issuer.Service<Application.People.PeopleDirectory>().FindAsync(record.SubjectId(), CancellationToken.None);
        var theirs = (await Issuer.Service<Application.History.SubjectAccess>().ExportAsync(person, CancellationToken.None)).GetRawText();
        Assert.All(["phone_reported_lost", "phone_number_regained", "\"person\""], expected => Assert.Contains(expected, theirs));
    }

    [Fact]
    public async Task Nothing_is_addressed_to_a_lost_phone_until_its_number_is_regained_or_changed()
    {
        var record = PortalCalls.Reachable().With("partner_id.fcm_token", "lost-device");
        await Issuer.OfferForAsync(record);
        var visitor = await nodes.SignInAsync(record);
        async Task<string> AddressesAsync()
        {
            var person = await Issuer.Service<Application.People.PeopleDirectory>().FindAsync(record.SubjectId(), CancellationToken.None);
            var addressee = new Application.Deliveries.Addressee(person);
            return $"{addressee.AddressFor(Domain.Deliveries.DeliveryChannel.Sms)} {addressee.AddressFor(Domain.Deliveries.DeliveryChannel.Push)}".Trim();
        }

        await visitor.PostAsync("/my/lost-phone", ("number", "lost"));
        (await Issuer.PostRecordAsync(record.With("partner_id.mobile", record.Mobile().Insert(5, " ")))).Ok();
        Assert.Equal("", await AddressesAsync());

        (await Issuer.PostRecordAsync(record)).Ok();
        await visitor.PostAsync("/my/credentials?handler=regain");
        Assert.Equal(record.Mobile(), await AddressesAsync());

        await visitor.PostAsync("/my/lost-phone", ("number", "lost"));
        (await Issuer.PostRecordAsync(record.With("partner_id.mobile", "+12025550199").With("partner_id.fcm_token", "new-device"))).Ok();
        Assert.Equal("+12025550199 new-device", await AddressesAsync());
    }

    [Fact]
    public async Task A_form_without_its_token_does_nothing_and_says_so()
    {
        var record = PortalCalls.Reachable();
        var held = await Issuer.IssueAsync(record);
        var visitor = await nodes.SignInAsync(record);
        visitor.FormToken = null;

        Assert.Contains("That did not work.", (await visitor.PostAsync("/my/lost-phone", ("number", "lost"))).Text);
        Assert.Equal(Status.Valid, await Issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task A_long_list_of_long_names_stays_text_and_under_50_KB()
    {
        var name = $"<i>{new string('ع', 190)}";
        var record = PortalCalls.Reachable().With("partner_id.name", name).With("program_id.name", name).With("cycle_id.name", name).With("partner_id.lang", "ar_001");
        for (var i = 0; i < 12; i++)
            await Issuer.OfferForAsync(record.With("code", $"{record.Code()}-{i}"));
        var visitor = await nodes.SignInAsync(record);

        var (first, second) = ((await visitor.GetAsync("/my/credentials")).Text, (await visitor.GetAsync("/my/credentials?p=2")).Text);

        Assert.Contains("""<html lang="ar" dir="rtl">""", first);
        Assert.DoesNotContain("<i>", first);
        Assert.Equal((10, 2), (first.Split("<article").Length - 1, second.Split("<article").Length - 1));
        Assert.InRange(Encoding.UTF8.GetByteCount(first + (await Issuer.GetAsync("/assets/portal.css")).Text), 1, 50_000);
    }

    [Fact]
    public async Task The_offer_page_names_nobody_spends_nothing_and_then_says_that_it_was_used()
    {
        var record = PortalCalls.Reachable().With("partner_id.lang", "fr_FR");
        await Issuer.OfferForAsync(record);
        var offer = await Issuer.CreateOfferAsync(record.Code(), txCode: true);

        var page = await Issuer.GetAsync(offer.OfferPage());

        Assert.Contains("Votre attestation est prête", page.Text);
        Assert.Equal("no-referrer", page.Headers["Referrer-Policy"]);
        Assert.Equal((string)offer["uri"], (string)PortalCalls.OfferOn(page, "")["uri"]);
        Assert.All(["María", "Cash Transfer", "Entitlement", "Droit", record.Code(), record.SubjectId(), (string)offer["txCode"]], secret => Assert.DoesNotContain(secret, page.Text));

        await new TestWallet(Issuer).CollectAsync(offer);
        var used = (await Issuer.GetAsync($"{offer.OfferPage()}?lang=en")).Text;
        Assert.Contains("This credential was collected", used);
        Assert.DoesNotContain("openid-credential-offer:", used);
        Assert.Equal(404, (await Issuer.GetAsync(offer.OfferPage()[..^3])).Status);
    }
}
