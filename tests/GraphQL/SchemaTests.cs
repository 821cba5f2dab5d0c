using System.Text.Json.Nodes;
using HotChocolate.Execution;
using Issuant.Tests.Support;

namespace Issuant.Tests.GraphQL;

public sealed class SchemaTests
{
    [Fact]
    public async Task The_published_schema_is_the_served_one()
    {
        var (file, cancellation) = (Path.Combine(Repository.Root, "docs", "schema.graphql"), TestContext.Current.CancellationToken);
        var served = (await (await TestCluster.SharedAsync()).Services.GetRequestExecutorAsync(cancellationToken: cancellation)).Schema.ToString().TrimEnd() + "\n";
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") is "1")
            await File.WriteAllTextAsync(file, served, cancellation);

        Assert.True(served == await File.ReadAllTextAsync(file, cancellation), "docs/schema.graphql is out of date. Run the tests with UPDATE_SNAPSHOTS=1.");
    }

    [Fact]
    public async Task The_names_that_outside_clients_rely_on_are_there()
    {
        string[] contract =
        [
            "Query.wallet: Wallet", "Query.wallet.subjectId: String!", "Query.credential: Credential", "Query.credential.id: ID!", "Query.offer: Offer", "Query.offer.id: ID!",
            "Query.credentials: CredentialsConnection", "Query.offers: OffersConnection",
            "Wallet.did: String!", "Wallet.credentials: CredentialsConnection", "Wallet.offers: OffersConnection",
            "Credential.id: ID!", "Credential.state: CredentialState!", "Credential.credentialType: String!",
            "Offer.id: ID!", "Offer.state: OfferState!", "Offer.uri: String", "Offer.txCode: String",
            "CreateOfferInput.credentialType: String!", "CreateOfferInput.recordKey: String!", "CreateOfferInput.txCode: Boolean", "CreateOfferPayload.offer: Offer",
            "RevokeCredentialInput.credentialId: ID!", "RevokeCredentialInput.reason: String",
            "SuspendCredentialInput.credentialId: ID!", "SuspendCredentialInput.reason: String",
            "ReinstateCredentialInput.credentialId: ID!", "ReinstateCredentialInput.reason: String",
            "CreateApiKeyInput.name: String!", "CreateApiKeyInput.role: Role!", "CreateApiKeyPayload.key: String",
        ];
        var types = await Introspection.TypesAsync(await TestCluster.SharedAsync());

        Assert.Empty(contract.Except(Parts(types).Where(part => part.Node["type"] is not null).Select(part => $"{part.Name}: {Introspection.Spell(part.Node["type"])}")));
        Assert.Equal(["PENDING", "REDEEMED", "EXPIRED", "CANCELLED", "LOCKED"], types["OfferState"]["enumValues"].Each("name"));
        Assert.All(types["Mutation"].All("fields"), mutation =>
        {
            Assert.Empty(mutation["args"].Each("name").Except(["input"]));
            Assert.Contains("errors", types[Introspection.Spell(mutation["type"]).TrimEnd('!')]["fields"].Each("name"));
        });
    }

    [Fact]
    public async Task Every_type_field_argument_and_enum_value_is_described()
    {
        var parts = Parts(await Introspection.TypesAsync(await TestCluster.SharedAsync()));

        Assert.Equal("", string.Join(' ', parts.Where(part => string.IsNullOrWhiteSpace((string)part.Node["description"])).Select(part => part.Name)));
    }

    private static IEnumerable<(string Name, JsonNode Node)> Parts(Dictionary<string, JsonNode> types) => types
        .Where(type => !type.Key.StartsWith("__", StringComparison.Ordinal) && (string)type.Value["kind"] is not "SCALAR")
        .SelectMany(type => Parts(type.Key, type.Value));

    private static IEnumerable<(string Name, JsonNode Node)> Parts(string name, JsonNode node) =>
        node.All("fields", "inputFields", "enumValues", "args").SelectMany(part => Parts($"{name}.{part["name"]}", part)).Prepend((name, node));
}
