using System.Text.Json.Nodes;
using Issuant.Application.Offers;
using Issuant.Tests.Import;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;

namespace Issuant.Tests.OpenSpp;

/// <summary>A service in Manila, with an SMS gateway, during the cycle of the recorded exports.</summary>
public sealed class OpenSppNode : IAsyncLifetime
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("issuant-openspp-");

    internal DateTimeOffset Now { get; init; } = new(2027, 1, 10, 4, 0, 0, TimeSpan.Zero);

    internal Dictionary<string, string> Settings { get; init; } = [];

    internal TestIssuer Issuer { get; private set; }

    internal SmsInbox Sms { get; private set; }

    public async ValueTask InitializeAsync()
    {
        Sms = await SmsInbox.StartAsync();
        var settings = new Dictionary<string, string>(Sms.Settings.Concat(Settings))
        {
            ["Issuant:TimeZone"] = "Asia/Manila",
            ["Issuant:PhoneRegion"] = "PH",
        };
        Issuer = await TestIssuer.StartAsync(new() { OnSocket = true, Settings = settings, Now = Now });
    }

    public async ValueTask DisposeAsync()
    {
        await Issuer.DisposeAsync();
        await Sms.DisposeAsync();
        _folder.Delete(recursive: true);
    }

    /// <param name="name">As in entitlements.csv.</param>
    internal Task<Ran> LoadExportAsync(string name, string model)
    {
        var path = Path.Combine(Repository.Root, "tests", "Samples", "odoo", $"openspp17-{name}");
        return Issuer.ImportAsync(path, model, "--time-zone", "Asia/Manila");
    }

    /// <summary>Imports rows as Odoo would export them: a CSV with every cell quoted, or a workbook.</summary>
    internal async Task<Ran> ImportAsync(string extension, string model, params string[][] rows)
    {
        var path = Path.Combine(_folder.FullName, $"{Guid.NewGuid():N}.{extension}");
        if (extension is "csv")
            await File.WriteAllLinesAsync(path, rows.Select(InQuotes));
        else
            await File.WriteAllBytesAsync(path, Xlsx.Of([[.. rows.Select(row => row.Select(InWorkbook).ToArray())]]));

        return (await Issuer.ImportAsync(path, model, "--time-zone", "Asia/Manila")).Ok();
    }

    /// <summary>The messages to a number, once nothing is left to send.</summary>
    internal async Task<string[]> TextsToAsync(string number)
    {
        const string Settled = "select count(*) = 0 from issuant.mt_doc_delivery where state in ('Queued', 'Delayed')";
        await Eventually.TrueAsync(() => Issuer.ScalarAsync<bool>(Settled));
        return Sms.To(number);
    }

    private static string InQuotes(string[] row) => string.Join(',', row.Select(cell => $"\"{cell}\""));

    private static object InWorkbook(string cell) => cell is "" ? null : cell;
}

internal static class OpenSppCalls
{
    public const string Cash = "EntitlementCredential";
    public const string InKind = "InKindEntitlementCredential";
    public const string Membership = "ProgramMembershipCredential";
    public const string Profile = "RegistrantProfileCredential";

    public static JsonObject Json(string text) => JsonNode.Parse(text).AsObject();

    public static string NewNumber() => $"+63917{Samples.NewId()}";

    /// <summary>A copy with these members set. A name may be a dotted path.</summary>
    public static JsonObject WithAll(this JsonObject record, string members) =>
        Json($"{{{members}}}").Aggregate(record, (changed, member) => changed.With(member.Key, member.Value));

    public static async Task<JsonNode> SendRecordAsync(this TestIssuer issuer, string model, JsonObject record) =>
        (await issuer.PostRecordAsync(record, model)).Ok();

    /// <summary>An operator's issuance, with no wallet.</summary>
    public static async Task<Held> IssueDirectlyAsync(this TestIssuer issuer, string type, object key)
    {
        var input = new { credentialType = type, recordKey = key.ToString() };
        var payload = (await issuer.MutateAsync("issueCredential", input, "encoded credential { id }")).Accepted();
        return new((string)payload["credential"]["id"], (string)payload["encoded"]);
    }

    /// <summary>As in "VALID" or "REVOKED PAID".</summary>
    public static async Task<string> StandingAsync(this TestIssuer issuer, string credentialId)
    {
        var credential = await issuer.CredentialAsync(credentialId);
        return $"{credential["state"]} {credential["cause"]}".Trim();
    }

    public static async Task<JsonNode> RecordAsync(this TestIssuer issuer, string model, object key, string selection)
    {
        var query = $$"""{ records(model: "{{model}}", recordKey: "{{key}}") { nodes { {{selection}} } } }""";
        return Assert.Single((await issuer.GraphQLAsync(query))["nodes"].AsArray());
    }

    public static async Task<string[]> OfferStatesAsync(this TestIssuer issuer, string model, object key) =>
        (await issuer.RecordAsync(model, key, "offers(first: 5) { nodes { state } }"))["offers"]["nodes"].Each("state");

    public static Task SweepAsync(this TestIssuer issuer) =>
        issuer.Service<Sweeper>().SweepAsync(TestContext.Current.CancellationToken);
}
