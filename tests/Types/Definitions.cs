using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Types;

/// <summary>What a registry's team does with type files.</summary>
internal static class Definitions
{
    public static string SampleFolder => Path.Combine(Repository.Root, "samples", "types");

    public static string Sample(string name) => File.ReadAllText(Path.Combine(SampleFolder, name));

    /// <summary>A type file with a new code, on a new model unless the settings name one.</summary>
    public static JsonObject NewType(object settings)
    {
        var (type, id) = (JsonSerializer.SerializeToNode(settings).AsObject(), Samples.NewId());
        type.TryAdd("code", $"Type{id}");
        type.TryAdd("sourceModel", $"test.model{id}");
        return type;
    }

    public static JsonObject NewRecord(string state = "done") =>
        new() { ["id"] = Samples.NewId(), ["state"] = state, ["partner_id"] = new JsonObject { ["id"] = Samples.NewId(), ["name"] = "Zoë Fictional" } };

    public static string Model(this JsonObject type) => (string)type["sourceModel"];

    public static Task<JsonNode> SendTypeAsync(this TestIssuer issuer, object source) =>
        issuer.MutateAsync("defineCredentialType", new { source = source.ToString() }, "credentialType { code version source } credentialTypes { code } notes");

    public static Task<JsonNode> SendModelAsync(this TestIssuer issuer, string source) => issuer.MutateAsync("defineSourceModel", new { source }, "sourceModel { name key person source }");

    public static string RefusalText(this JsonNode payload) => (string)payload["errors"]?[0]["message"];

    public static Task<Reply> TryPreviewAsync(this TestIssuer issuer, object arguments) => issuer.TryGraphQLAsync(
        """
        query($credentialType: String, $source: String, $recordKey: String, $record: String) {
          previewCredential(credentialType: $credentialType, source: $source, recordKey: $recordKey, record: $record) {
            eligible reason reasonCode claimsJson claims { path value disclosable }
          }
        }
        """,
        arguments);

    public static async Task<JsonNode> PreviewAsync(this TestIssuer issuer, object arguments)
    {
        var answer = (await issuer.TryPreviewAsync(arguments)).Ok();
        Assert.True(answer["errors"] is null, $"{answer["errors"]}\n{issuer.Log.Errors}");
        return answer["data"]["previewCredential"];
    }

    /// <summary>Posts the record, has an operator offer the type, and collects it.</summary>
    public static async Task<Held> HoldAsync(this TestIssuer issuer, JsonObject type, JsonObject record)
    {
        (await issuer.PostRecordAsync(record, type.Model())).Ok();
        return await new TestWallet(issuer).CollectAsync(await issuer.CreateOfferAsync(record["id"].ToString(), credentialType: type.Code()), type.Code());
    }
}
