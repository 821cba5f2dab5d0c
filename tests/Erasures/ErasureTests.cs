using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Issuant.Application.People;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Tests.Support;

namespace Issuant.Tests.Erasures;

public sealed class ErasureTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    [Fact]
    public async Task Erasing_ends_everything_on_every_node_and_keeps_the_person_out_until_it_is_lifted()
    {
        var (one, other, record) = (nodes.First, nodes.Second, Samples.Entitlement());
        var (held, offer) = (await other.IssueAsync(record), await other.OfferForAsync(record.With("code", $"{record.Code()}-B")));
        var pseudonym = (string)(await other.CredentialAsync(held.Id, "pseudonym claims"))["pseudonym"];

        var erased = (await EraseAsync(one, record)).Accepted();

        Assert.Equal((2, 1, 1), ((int)erased["records"], (int)erased["credentialsRevoked"], (int)erased["offersCancelled"]));
        Assert.Equal(Status.Revoked, await other.StatusOfAsync(held));
        Assert.Equal(
            """{"state":"REVOKED","cause":"ERASED","subjectId":null,"recordKey":null,"claims":null}""",
            (await other.CredentialAsync(held.Id, "state cause subjectId recordKey claims")).ToJsonString());
        Assert.Null(await other.GraphQLAsync($$"""{ wallet(subjectId: "{{record.SubjectId()}}") { did } }"""));
        Assert.Equal(404, (await other.GetAsync(TestWallet.OfferUrl(offer))).Status);
        Assert.Equal(404, (await other.GetAsync($"/beneficiary/{((string)held.Claims["sub"]).Split(':')[^1]}/did.json")).Status);
        Assert.Equal("ERASED", (string)(await other.PostRecordAsync(record)).Json["code"]);
        Assert.Equal("ERASED", (await EraseAsync(other, record)).RefusalCode());

        (await other.MutateAsync("liftErasure", new { subjectId = record.SubjectId() })).Accepted();
        var again = await one.IssueAsync(record);

        Assert.NotEqual(pseudonym, (string)(await one.CredentialAsync(again.Id, "pseudonym"))["pseudonym"]);
        Assert.NotEqual((string)held.Claims["sub"], (string)again.Claims["sub"]);
        Assert.Equal("NOT_FOUND", (await other.MutateAsync("liftErasure", new { subjectId = record.SubjectId() })).RefusalCode());
    }

    [Fact]
    public async Task A_key_that_passes_to_an_erased_person_is_refused_but_still_ends_what_it_gave()
    {
        var (issuer, gone, record) = (nodes.First, Samples.Entitlement(), Samples.Entitlement());
        await issuer.PostRecordAsync(gone);
        await EraseAsync(issuer, gone);
        var held = await issuer.IssueAsync(record);

        Assert.Equal(422, (await issuer.PostRecordAsync(record.With("partner_id", gone["partner_id"]))).Status);

        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
    }

    [Fact]
    public async Task Nothing_that_races_with_an_erasure_outlives_it()
    {
        for (var round = 0; round < 10; round++)
        {
            var (record, wallet) = (Samples.Entitlement(), new TestWallet(nodes.Second));
            var offer = await nodes.First.OfferForAsync(record);
            var (token, pseudonym) = (await wallet.TokenAsync(offer), (string)(await nodes.First.OfferAsync((string)offer["id"], "pseudonym"))["pseudonym"]);

            var statuses = await nodes.RaceAsync(8, async (node, i) => i switch
            {
                1 => (await wallet.RequestAsync(token)).Status,
                4 => (await EraseAsync(node, record)).Accepted() is null ? 500 : 200,
                _ => (await node.PostRecordAsync(record.With("code", $"{record.Code()}-{i}"))).Status,
            });

            Assert.All(statuses, status => Assert.True(status < 500));
            Assert.Null(await nodes.First.GraphQLAsync($$"""{ wallet(subjectId: "{{record.SubjectId()}}") { did } }"""));
            Assert.Equal(0, (int)(await nodes.First.GraphQLAsync($$"""{ credentials(pseudonym: "{{pseudonym}}", state: VALID) { totalCount } }"""))["totalCount"]);
            Assert.Equal(0, (int)(await nodes.First.GraphQLAsync($$"""{ offers(pseudonym: "{{pseudonym}}", state: PENDING) { totalCount } }"""))["totalCount"]);
        }
    }

    [Fact]
    public async Task With_the_master_key_and_the_whole_database_nothing_of_theirs_opens_and_their_ids_lead_nowhere()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var keys = issuer.Service<ServiceKeys>();
        JsonObject[] records = [.. Enumerable.Range(0, 5).Select(_ => Samples.Entitlement())];
        var held = await Task.WhenAll(records.Select(issuer.IssueAsync));
        await issuer.OrderAsync("suspend", held[0].Id, "Her husband has the phone.");
        Person[] people = [.. await Task.WhenAll(records.Select(record => issuer.Service<PeopleDirectory>().FindAsync(record.SubjectId(), CancellationToken.None)))];
        var (gone, kept) = (records[..4], people[4]);

        foreach (var record in gone)
            (await EraseAsync(issuer, record)).Accepted();
        var dump = await issuer.DumpAsync();

        // Every sealed text in the database, tried as the wrapped key of every person who ever existed.
        Sealed[] boxes = [.. Regex.Matches(dump, "A[Q-Za-f][A-Za-z0-9+/]{50,}={0,2}").Select(found => found.Value).Where(text => text.Length % 4 == 0).Distinct().Select(text => new Sealed(text))];
        Assert.Equal([kept.Id], people.Where(person => boxes.Any(box => keys.People.TryOpen(Convert.FromBase64String(box.Base64), $"person/{person.Id}") is not null)).Select(person => person.Id));

        foreach (var (record, person) in gone.Zip(people))
        {
            Assert.DoesNotContain($"{keys.RecordLookup("spp.entitlement", record.Code())}", dump);
            Assert.DoesNotContain($"{keys.DidLookup(person.DidId)}", dump);
            Assert.Equal($"{keys.PersonLookup(record.SubjectId())}", Assert.Single(dump.Split('\n'), line => line.Contains($"{keys.PersonLookup(record.SubjectId())}")));
        }

        // Neither a row's transaction nor its place says which erasure it came from.
        Assert.Equal(1, await issuer.ScalarAsync<long>("select count(distinct xmin::text) from vault.erased"));
        Assert.True(await issuer.ScalarAsync<bool>("select array_agg(lookup order by ctid) = array_agg(lookup order by lookup) from vault.erased"));
    }

    private static Task<JsonNode> EraseAsync(TestIssuer issuer, JsonObject record) =>
        issuer.MutateAsync("eraseSubject", new { subjectId = record.SubjectId(), reason = "She asked." }, "records credentialsRevoked offersCancelled");
}
