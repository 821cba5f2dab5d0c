using System.Text.Json.Nodes;
using Issuant.Application.Access;
using Issuant.Tests.GraphQL;
using Issuant.Tests.Support;

namespace Issuant.Tests.History;

public sealed class DisclosureTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private TestIssuer Issuer => nodes.First;

    [Fact]
    public async Task An_auditor_looking_back_at_every_field_sees_pseudonyms_and_nothing_personal()
    {
        var (record, auditor) = (Samples.Entitlement().With("partner_id.name", "Fictional Person"), await Issuer.CreateApiKeyAsync("AUDITOR"));
        var held = await Issuer.IssueAsync(record);
        (await Issuer.OrderAsync("suspend", held.Id, "Seen abroad")).Accepted();
        var names = await Issuer.CredentialAsync(held.Id, "pseudonym provenance { recordId }");
        var (asOf, all) = (Issuer.Moment(), new Dictionary<string, string>());
        foreach (var type in new[] { "Event", "Provenance", "Credential", "Offer", "Record", "StatusList" })
            all[type] = await Introspection.LeavesAsync(Issuer, type) is var leaves && type is "Record" ? leaves.Replace("isHeld", "") : leaves;
        var query = $$"""
            { walletByPseudonym(pseudonym: "{{names["pseudonym"]}}", asOf: {{asOf}}) {
                pseudonym offers(first: 5) { nodes { {{all["Offer"]}} } }
                credentials(first: 5) { nodes { {{all["Credential"]}} provenance { {{all["Provenance"]}} } history { nodes { {{all["Event"]}} } } } } }
              named: walletByPseudonym(pseudonym: "{{names["pseudonym"]}}") { did }
              record(id: "{{names["provenance"]["recordId"]}}", asOf: {{asOf}}) { {{all["Record"]}} }
              history(first: 100) { nodes { {{all["Event"]}} } }
              statusLists(asOf: {{asOf}}) { nodes { {{all["StatusList"]}} } } }
            """;

        var (byOperator, byAuditor) = (await Issuer.TryGraphQLAsync(query), await Issuer.TryGraphQLAsync(query, key: auditor));

        Assert.Empty(byOperator.ErrorCodes());
        Assert.Equal([Answers.NotAuthorized], byAuditor.ErrorCodes());
        var seen = byAuditor.Json["data"]["walletByPseudonym"]["credentials"]["nodes"][0];
        Assert.Equal(("SUSPENDED", (string)names["pseudonym"]), ((string)seen["state"], (string)seen["history"]["nodes"][0]["details"]["basis"]["personId"]));
        var encoded = byOperator.Json["data"]["statusLists"]["nodes"].Each("encoded");
        foreach (var secret in encoded.Concat([(string)record["partner_id"]["name"], record.Code(), $"\"{record.SubjectId()}\"", "Seen abroad", ":beneficiary:"]))
        {
            Assert.Contains(secret, byOperator.Text);
            Assert.DoesNotContain(secret, byAuditor.Text);
        }

        var details = byOperator.Json["data"]["history"]["nodes"].AsArray().Select(node => node["details"]).ToArray();
        Assert.Contains(details, detail => (string)detail["name"] is "AUDITOR desk");
        Assert.DoesNotContain(ApiKeys.Hash(auditor), byOperator.Text);
        Assert.Empty(details.Where(detail => detail["definition"] is null).SelectMany(Members).Intersect(["content", "claims", "holderKey", "reason", "slot", "slots", "hash", "fingerprint"]));
    }

    [Fact]
    public async Task Subject_access_gives_all_that_is_held_about_one_person_and_nothing_that_redeems()
    {
        var (record, other, wallet) = (Samples.Entitlement().With("initial_amount", 111), Samples.Entitlement(), new TestWallet(Issuer));
        var held = await wallet.CollectAsync(await Issuer.OfferForAsync(record));
        (await Issuer.OrderAsync("suspend", held.Id, "Seen abroad")).Accepted();
        (await Issuer.OrderAsync("reinstate", held.Id, "Came home")).Accepted();
        (await Issuer.PostRecordAsync(record.With("initial_amount", 222))).Ok();
        var offer = await Issuer.CreateOfferAsync(record.Code(), txCode: true);
        await Issuer.IssueAsync(other);

        var document = (await Issuer.GraphQLAsync($$"""{ subjectAccess(subjectId: "{{record.SubjectId()}}") { document } }"""))["document"];

        Assert.Equal((string)record["partner_id"]["name"], (string)document["profile"]["name"]);
        Assert.Equal((string)(await Issuer.GraphQLAsync($$"""{ wallet(subjectId: "{{record.SubjectId()}}") { did } }"""))["did"], (string)document["did"]);
        Assert.Equal([111, 222], Assert.Single(document["records"].AsArray())["versions"].AsArray().Select(version => (int)version["fields"]["initial_amount"]));
        Assert.Equal(["Redeemed", "Cancelled", "Pending"], document["offers"].Each("state"));
        var credential = Assert.Single(document["credentials"].AsArray());
        Assert.Equal((string)held.Claims["beneficiaryName"], (string)credential["claims"]["beneficiaryName"]);
        Assert.True(JsonNode.DeepEquals(wallet.Key.Public.ToJson(), credential["copies"][0]["holderKey"]));
        Assert.Equal(["Seen abroad", "Came home"], document["events"].Each("reason").OfType<string>());
        foreach (var secret in new[] { TestWallet.OfferUrl(offer).Split('/')[^1], await wallet.CodeAsync(offer), $"\"{offer["txCode"]}\"", other.Code() })
            Assert.DoesNotContain(secret, document.ToJsonString());
        Assert.Null(await Issuer.GraphQLAsync("""{ subjectAccess(subjectId: "nobody") { document } }"""));
    }

    [Fact]
    public async Task After_an_erasure_the_past_is_there_by_pseudonym_with_nothing_personal()
    {
        var record = Samples.Entitlement();
        var held = await Issuer.IssueAsync(record);
        (await Issuer.OrderAsync("suspend", held.Id, "Seen abroad")).Accepted();
        var (pseudonym, asOf) = ((await Issuer.CredentialAsync(held.Id, "pseudonym"))["pseudonym"], Issuer.Moment());
        (await Issuer.MutateAsync("eraseSubject", new { subjectId = record.SubjectId(), reason = "Asked for it." })).Accepted();

        var wallet = await Issuer.GraphQLAsync($$"""
            { walletByPseudonym(pseudonym: "{{pseudonym}}", asOf: {{asOf}}) { credentials { nodes { state claims reason subjectId recordKey provenance { recordVersion recordFields } } } } }
            """);
        var events = (await Issuer.GraphQLAsync($$"""{ history(pseudonym: "{{pseudonym}}") { nodes { kind reason } } }"""))["nodes"];

        Assert.Equal(
            """[{"state":"SUSPENDED","claims":null,"reason":null,"subjectId":null,"recordKey":null,"provenance":{"recordVersion":1,"recordFields":null}}]""",
            wallet["credentials"]["nodes"].ToJsonString());
        Assert.Contains("person_erased", events.Each("kind"));
        Assert.All(events.Each("reason"), Assert.Null);
        Assert.Null(await Issuer.GraphQLAsync($$"""{ subjectAccess(subjectId: "{{record.SubjectId()}}") { document } }"""));
        Assert.Equal(["ERASED"], (await Issuer.TryGraphQLAsync($$"""{ walletByPseudonym(pseudonym: "{{pseudonym}}") { did } }""")).ErrorCodes());
    }

    private static IEnumerable<string> Members(JsonNode node) => node switch
    {
        JsonObject members => members.SelectMany(member => Members(member.Value).Append(member.Key)),
        JsonArray items => items.SelectMany(Members),
        _ => [],
    };
}
