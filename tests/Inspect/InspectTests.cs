using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api;
using Issuant.Api.Inspect;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;
using Issuant.Tests.Support;

namespace Issuant.Tests.Inspect;

public sealed class InspectTests
{
    private const string Hostile = "Peña\u001b[2J\u009b\u202e\nforged";
    private static readonly PrivateKey Key = PrivateKey.Generate(Algorithms.ES256);

    private static readonly string Credential = SdJwtIssuer.Issue(
        Key,
        new() { ["typ"] = "dc+sd-jwt" },
        new() { ["iat"] = 1_700_000_000, ["exp"] = 1_700_086_400 },
        new() { ["id"] = 7, ["name"] = Hostile, ["tags"] = new JsonArray("a", "b"), ["plain"] = new JsonObject { [Hostile] = 1, ["secret"] = 2 } },
        new([ClaimPath.Parse("id"), ClaimPath.Parse("plain")], [ClaimPath.Parse("tags[]"), ClaimPath.Parse("plain.secret")]));

    [Fact]
    public async Task A_credential_is_shown_with_its_times_its_disclosures_and_no_control_character()
    {
        var (text, json) = (await InspectAsync(Credential), await InspectAsync(Credential, json: true));

        Assert.StartsWith("A credential. No signature or status was checked", text);
        Assert.Contains("expires  2023-11-15T22:13:20Z (expired)", text);
        Assert.Matches(@"\n    id +7\n", text);
        Assert.Matches(@"\n  \* name +""Peña\\u001B\[2J\\u009B\\u202E\\nforged""\n", text);
        Assert.DoesNotMatch("[\u001b\u009b\u202e]|\nforged", text + json);
        var report = JsonNode.Parse(json);
        Assert.Equal((Hostile, false, "ES256"), ((string)report["claims"]["name"], (bool)report["signatureChecked"], (string)report["header"]["alg"]));
        Assert.Equal("""["plain.secret","name","tags","tags[0]","tags[1]"]""", report["selectivelyDisclosed"].ToJsonString());
    }

    [Fact]
    public async Task A_presentation_shows_its_key_binding_and_counts_what_it_withholds()
    {
        var kept = SdJwtToken.Parse(Credential).Disclosures.Where(disclosure => disclosure.Name is "tags" || disclosure.Value.ToString() is "b");
        var binding = Jwt.Sign(Key, new() { ["typ"] = "kb+jwt" }, new() { ["aud"] = "shop", ["iat"] = 1_700_000_060 });

        var report = JsonNode.Parse(await InspectAsync(SdJwtToken.Join(Credential.Split('~')[0], kept) + binding, json: true));

        Assert.Equal(("presentation", 3, "shop"), ((string)report["kind"], (int)report["undisclosedDigests"], (string)report["keyBinding"]["payload"]["aud"]));
        Assert.Equal(("""["b"]""", "2023-11-14T22:14:20Z"), (report["claims"]["tags"].ToJsonString(), (string)report["times"]["presented"]));
    }

    [Fact]
    public async Task A_file_or_standard_input_may_be_quoted_wrapped_and_in_utf16()
    {
        var (file, bytes) = (Path.GetTempFileName(), Encoding.Unicode.GetBytes($"\uFEFF\"{string.Join("\r\n", Credential.Chunk(76).Select(line => new string(line)))}\"\r\n"));
        await File.WriteAllBytesAsync(file, bytes, TestContext.Current.CancellationToken);

        var fromFile = await InspectAsync(file);
        File.Delete(file);

        Assert.Equal(await InspectAsync(Credential), fromFile);
        Assert.Equal(fromFile, await InspectAsync("-", input: bytes));
    }

    [Fact]
    public async Task An_offer_reads_the_same_by_reference_and_by_value_and_stays_open()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        var record = Samples.Entitlement();
        var replaced = await issuer.OfferForAsync(record);
        var offer = await issuer.CreateOfferAsync(record.Code(), txCode: true);

        var text = await InspectAsync((string)offer["uri"]);

        Assert.Matches("(?s)EntitlementCredential.*PIN +needed", text);
        Assert.Equal(text, await InspectAsync((string)offer["uriByValue"]));
        Assert.Equal("PENDING", (string)(await issuer.OfferAsync((string)offer["id"]))["state"]);
        Assert.Contains("has no such open offer", await ProblemAsync((string)replaced["uri"]));
    }

    [Theory]
    [InlineData(302, 0, "a redirect, which is not followed")]
    [InlineData(200, OfferLink.MaxBytes + 1, "larger than 64 KB")]
    public async Task An_offers_server_can_neither_redirect_nor_flood(int status, int length, string error)
    {
        var url = $"http://localhost:{Ports.Free()}/";
        using var server = new HttpListener { Prefixes = { url } };
        server.Start();

        var problem = ProblemAsync($"openid-credential-offer://?credential_offer_uri={url}");
        var response = (await server.GetContextAsync()).Response;
        (response.StatusCode, response.RedirectLocation) = (status, $"{url}next");
        response.Close(new byte[length], willBlock: false);

        Assert.Contains(error, await problem);
    }

    [Theory]
    [InlineData("", "There is nothing to inspect.")]
    [InlineData("missing.txt", "nor a file that holds one")]
    [InlineData("eyJhbGciOiJFUzI1NiJ9.e30.", "no tilde")]
    [InlineData("openid-credential-offer://?x=1", "one credential_offer or one credential_offer_uri")]
    [InlineData("openid-credential-offer://?credential_offer=%7B%7D", "names no credential_issuer")]
    [InlineData("openid-credential-offer://?credential_offer_uri=offer.json", "must be https")]
    public async Task What_cannot_be_inspected_is_refused_with_its_cause(string argument, string error) => Assert.Contains(error, await ProblemAsync(argument));

    private static async Task<string> ProblemAsync(string argument) => (await Assert.ThrowsAsync<StartupException>(() => InspectAsync(argument))).Message;

    private static Task<string> InspectAsync(string argument, bool json = false, byte[] input = null) =>
        InspectCommand.RunAsync(argument, json, new MemoryStream(input ?? []), DateTimeOffset.FromUnixTimeSeconds(1_800_000_000), TestContext.Current.CancellationToken);
}
