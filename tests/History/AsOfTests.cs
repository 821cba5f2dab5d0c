using Issuant.Formats.Jose;
using Issuant.Tests.Support;

namespace Issuant.Tests.History;

public sealed class AsOfTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task A_wallet_shows_each_step_as_it_was_and_state_filters_agree()
    {
        var record = Samples.Entitlement();
        var before = Issuer.Moment();
        var offer = await Issuer.OfferForAsync(record);
        var steps = new List<(string Time, string Offer, string Credential)> { (Issuer.Moment(), "PENDING", null) };
        var held = await new TestWallet(Issuer).CollectAsync(offer);
        steps.Add((Issuer.Moment(), "REDEEMED", "VALID"));
        foreach (var (order, state) in new[] { ("suspend", "SUSPENDED"), ("reinstate", "VALID"), ("revoke", "REVOKED") })
        {
            (await nodes.Second.OrderAsync(order, held.Id)).Accepted();
            steps.Add((Issuer.Moment(), "REDEEMED", state));
        }

        Assert.Null(await Issuer.GraphQLAsync($$"""{ wallet(subjectId: "{{record.SubjectId()}}", asOf: {{before}}) { did } }"""));
        foreach (var (time, offerState, state) in steps)
        {
            var wallet = await Issuer.GraphQLAsync($$"""
                { wallet(subjectId: "{{record.SubjectId()}}", asOf: {{time}}) {
                  offers { nodes { state uri uriByValue credential { state } } } credentials { totalCount nodes { state offer { credential { state } } } } } }
                """);
            var then = Assert.Single(wallet["offers"]["nodes"].AsArray());
            Assert.Equal((offerState, state, null, null), ((string)then["state"], (string)then["credential"]?["state"], (string)then["uri"], (string)then["uriByValue"]));
            Assert.Equal(state is null ? 0 : 1, (int)wallet["credentials"]["totalCount"]);
            Assert.Equal(state, (string)wallet["credentials"]["nodes"].AsArray().SingleOrDefault()?["offer"]["credential"]["state"]);
            Assert.Equal(state, (string)(await Issuer.GraphQLAsync($$"""{ credential(id: "{{held.Id}}", asOf: {{time}}) { state } }"""))?["state"]);
            Assert.Equal(state, await ListedAsAsync("credentials", record.SubjectId(), time, "VALID", "SUSPENDED", "REVOKED", "EXPIRED"));
            Assert.Equal(offerState, await OfferListedAsAsync(record.SubjectId(), time));
        }
    }

    [Fact]
    public async Task Expiry_is_judged_at_the_time_asked_for_and_no_link_or_PIN_is_given()
    {
        var (offered, issued) = (Samples.Entitlement(), Samples.Entitlement());
        await Issuer.OfferForAsync(offered);
        var firstOffered = Issuer.Moment();
        var offer = await Issuer.CreateOfferAsync(offered.Code(), txCode: true);
        var held = await Issuer.IssueAsync(issued);
        var end = (DateTimeOffset)(await Issuer.CredentialAsync(held.Id, "expiresAt"))["expiresAt"];

        var pending = await Issuer.GraphQLAsync($$"""{ offer(id: "{{offer["id"]}}", asOf: {{Issuer.Moment()}}) { state uri txCode } }""");
        Assert.Equal("""{"state":"PENDING","uri":null,"txCode":null}""", pending.ToJsonString());
        Assert.Equal("PENDING", await OfferListedAsAsync(offered.SubjectId(), firstOffered));
        Assert.Equal("EXPIRED CANCELLED", await OfferListedAsAsync(offered.SubjectId(), Times.Quoted(Issuer.Clock.GetUtcNow().AddDays(8))));
        Assert.Equal("VALID", await ListedAsAsync("credentials", issued.SubjectId(), Times.Quoted(end.AddMilliseconds(-1)), "VALID", "EXPIRED"));
        Assert.Equal("EXPIRED", await ListedAsAsync("credentials", issued.SubjectId(), Times.Quoted(end), "VALID", "EXPIRED"));
    }

    [Fact]
    public async Task An_event_counts_from_its_own_millisecond()
    {
        var record = Samples.Entitlement();
        var at = (DateTimeOffset)(await Issuer.CredentialAsync((await Issuer.IssueAsync(record)).Id, "issuedAt"))["issuedAt"];

        Assert.Equal("VALID", await ListedAsAsync("credentials", record.SubjectId(), Times.Quoted(at), "VALID"));
        Assert.Null(await ListedAsAsync("credentials", record.SubjectId(), Times.Quoted(at.AddMilliseconds(-1)), "VALID"));
    }

    [Fact]
    public async Task A_status_list_says_what_verifiers_were_told_then()
    {
        var before = Times.Quoted(Issuer.Clock.Start.AddDays(-1));
        var held = await Issuer.IssueAsync(Samples.Entitlement());
        var told = new List<(string Time, string Encoded)>();
        foreach (var order in new[] { "suspend", "reinstate", "revoke" })
        {
            (await Issuer.OrderAsync(order, held.Id)).Accepted();
            told.Add((Issuer.Moment(), (string)Jwt.Parse((await Issuer.GetAsync(held.ListUri)).Text).Payload["status_list"]["lst"]));
        }

        var counts = new List<(int Suspended, int Revoked)>();
        foreach (var (time, encoded) in told.Append(("null", told[^1].Encoded)))
        {
            var lists = await Issuer.GraphQLAsync($$"""{ statusLists(asOf: {{time}}) { nodes { uri suspended revoked encoded } } }""");
            var list = lists["nodes"].AsArray().Single(node => (string)node["uri"] == held.ListUri);
            Assert.Equal(encoded, (string)list["encoded"]);
            counts.Add(((int)list["suspended"], (int)list["revoked"]));
        }

        Assert.Equal([(1, 0), (0, 0), (0, 1), (0, 1)], counts.Select(count => (count.Suspended - counts[1].Suspended, count.Revoked - counts[1].Revoked)));
        Assert.Equal(0, (int)(await Issuer.GraphQLAsync($$"""{ statusLists(asOf: {{before}}) { totalCount } }"""))["totalCount"]);
    }

    [Fact]
    public async Task Provenance_and_a_past_record_give_the_version_of_that_time()
    {
        var record = Samples.Entitlement().With("initial_amount", 111);
        var held = await Issuer.IssueAsync(record);
        var then = Issuer.Moment();
        (await Issuer.PostRecordAsync(record.With("initial_amount", 222))).Ok();

        var provenance = (await Issuer.CredentialAsync(
            held.Id, "provenance { recordId recordVersion recordFields recordStoredBy actor typeVersion { number } signingKey { kid } offer { createdBy } }"))["provenance"];
        var past = await Issuer.GraphQLAsync(
            $$"""{ record(id: "{{provenance["recordId"]}}", asOf: {{then}}) { version fields offers { totalCount } history { nodes { kind } } } }""");

        Assert.Equal((1, 111, 1), ((int)provenance["recordVersion"], (int)provenance["recordFields"]["initial_amount"], (int)provenance["typeVersion"]["number"]));
        Assert.Equal(("admin-key", "admin-key", "wallet"), ((string)provenance["recordStoredBy"], (string)provenance["offer"]["createdBy"], (string)provenance["actor"]));
        Assert.Equal((string)Jwt.Parse(held.Encoded.Split('~')[0]).Header["kid"], (string)provenance["signingKey"]["kid"]);
        Assert.Equal((1, 111, 1), ((int)past["version"], (int)past["fields"]["initial_amount"], (int)past["offers"]["totalCount"]));
        Assert.Equal(["credential_issued", "offer_created", "offer_redeemed", "record_created"], past["history"]["nodes"].Each("kind").Order());
    }

    private Task<string> OfferListedAsAsync(string subjectId, string time) => ListedAsAsync("offers", subjectId, time, "PENDING", "REDEEMED", "EXPIRED", "CANCELLED", "LOCKED");

    /// <summary>The states whose filter finds something, which must then be in that state.</summary>
    private async Task<string> ListedAsAsync(string list, string subjectId, string time, params string[] states)
    {
        var found = new List<string>();
        foreach (var state in states)
        {
            var page = await Issuer.GraphQLAsync($$"""{ {{list}}(subjectId: "{{subjectId}}", state: {{state}}, asOf: {{time}}) { totalCount nodes { state } } }""");
            Assert.Equal(Enumerable.Repeat(state, (int)page["totalCount"]), page["nodes"].Each("state"));
            found.AddRange(page["nodes"].Each("state"));
        }

        return found is [] ? null : string.Join(' ', found);
    }
}
