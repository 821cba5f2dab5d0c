using System.CommandLine;
using System.Text.Json.Nodes;
using Issuant.Api.Connectors;
using Issuant.Api.Doctor;
using Issuant.Tests.Import;
using Issuant.Tests.OpenSpp;
using Issuant.Tests.Support;
using Microsoft.Extensions.Configuration;

namespace Issuant.Tests.Connectors;

/// <summary>What an operator does with a service that follows a registry.</summary>
internal static class Following
{
    /// <summary>No poll comes by itself, so each test says when the registry is read.</summary>
    public static Dictionary<string, string> Settings(string url, string database, string key = RealOdoo.Password) => new()
    {
        ["Issuant:Registry:Url"] = url,
        ["Issuant:Registry:Database"] = database,
        ["Issuant:Registry:Login"] = RealOdoo.Login,
        ["Issuant:Registry:Key"] = key,
        ["Issuant:Registry:PollSeconds"] = "86400",
    };

    /// <param name="settings">Later ones win.</param>
    public static Task<TestIssuer> StartAsync(params Dictionary<string, string>[] settings)
    {
        var merged = settings.SelectMany(some => some).GroupBy(setting => setting.Key).Select(same => same.Last());
        return TestIssuer.StartAsync(new() { OnSocket = true, Settings = merged.ToDictionary() });
    }

    public static async Task<Ran> TrySyncAsync(this TestIssuer issuer, params string[] options)
    {
        using StringWriter output = new(), error = new();
        var exit = await new RootCommand { SyncCommand.Create() }
            .Parse(["sync", "--url", issuer.BaseUrl, "--key", TestIssuer.AdminKey, .. options])
            .InvokeAsync(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        return new(exit, output.ToString(), error.ToString());
    }

    /// <summary>What a pass that finished printed.</summary>
    public static async Task<string> SyncAsync(this TestIssuer issuer, params string[] options)
    {
        var ran = await issuer.TrySyncAsync(options);
        Assert.True(ran.Exit == 0, $"{ran.Error}\n{string.Join('\n', issuer.Log.All.Split('\n').SkipWhile(line => !line.Contains("Connector:")).Take(12))}");
        return ran.Output;
    }

    public static Task<string> SweepAsync(this TestIssuer issuer) => issuer.SyncAsync("--full");

    public static Task<JsonNode> RegistryAsync(this TestIssuer issuer, string selection) =>
        issuer.GraphQLAsync($"{{ registry {{ {selection} }} }}");

    public static async Task<JsonArray> RowsAsync(this TestIssuer issuer, string state) =>
        (await issuer.GraphQLAsync($"{{ registryRows(state: {state}) {{ nodes {{ rowId recordKey problem }} }} }}"))["nodes"].AsArray();

    public static async Task<int> OpenOffersAsync(this TestIssuer issuer) =>
        (int)(await issuer.GraphQLAsync("{ offers(state: PENDING) { totalCount } }"))["totalCount"];

    /// <summary>Collects a record's open offer, or a new one if its type does not offer by itself.</summary>
    public static async Task<Held> CollectAsync(this TestIssuer issuer, string recordKey, string credentialType = "EntitlementCredential")
    {
        var open = await issuer.GraphQLAsync(
            "query($recordKey: String, $credentialType: String) { offers(state: PENDING, recordKey: $recordKey, credentialType: $credentialType) { nodes { id uri } } }",
            new { recordKey, credentialType });
        var offersItself = credentialType is not ("ProgramMembershipCredential" or "RegistrantProfileCredential");
        var offer = offersItself ? Assert.Single(open["nodes"].AsArray()) : await issuer.CreateOfferAsync(recordKey, credentialType: credentialType);
        return await new TestWallet(issuer).CollectAsync(offer, credentialType);
    }

    /// <summary>As in "REVOKED PAID".</summary>
    public static Task<string> StandingAsync(this TestIssuer issuer, Held credential) => issuer.StandingAsync(credential.Id);

    public static async Task<(int Exit, string Said)> DoctorAsync(this TestIssuer issuer, Dictionary<string, string> changed = null)
    {
        var configuration = new ConfigurationBuilder().AddInMemoryCollection(issuer.Settings).AddInMemoryCollection(changed ?? []).Build();
        using var output = new StringWriter();
        return (await DoctorCommand.RunAsync(configuration, TimeProvider.System, output, CancellationToken.None), output.ToString());
    }
}
