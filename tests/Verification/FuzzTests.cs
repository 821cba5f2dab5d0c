using System.Buffers.Text;
using System.IO.Compression;
using System.Text.Json.Nodes;
using Issuant.Application.Verification;
using Issuant.Formats;
using Issuant.Formats.Dids;
using Issuant.Formats.Presentations;
using Issuant.Formats.SdJwt;
using Issuant.Formats.StatusLists;
using Issuant.Formats.Verification;
using Issuant.Tests.Presentations;
using Issuant.Tests.Support;

namespace Issuant.Tests.Verification;

/// <summary>Each round has its own seed, which a failure names. FUZZ_SCALE multiplies the rounds.</summary>
public sealed class FuzzTests
{
    private static readonly int Scale = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_SCALE"), out var scale) ? scale : 1;
    private static readonly Question Question = new(Specimen.Vct, [ClaimPath.Parse("amount.currency"), ClaimPath.Parse("goods[].kind")]);

    [Fact]
    public async Task Whatever_an_issuer_or_a_holder_signs_gets_a_finding()
    {
        var outcomes = await RoundsAsync(3000, async fuzzer =>
        {
            var specimen = new Specimen();
            for (var damage = fuzzer.Pick([1, 1, 2, 3]); damage > 0; damage--)
                fuzzer.Mutate(specimen.Header, specimen.Payload, specimen.Hidden, specimen.BindingHeader, specimen.Binding, specimen.ListHeader, specimen.List);
            return (string)(await specimen.VerifyAsync(narrow: Question.Answer)).ToJson()["error"] ?? "valid";
        });

        // The damage is signed, so it must get as far as the last steps.
        Assert.Superset(new HashSet<string> { "malformed", "invalid_disclosure", "invalid_claim", "no_holder_key", "status_unavailable", "claim_missing", "valid" }, outcomes);
    }

    [Fact]
    public async Task No_damaged_presentation_is_valid()
    {
        var specimen = new Specimen();
        var (whole, bundle) = (specimen.Present(), specimen.Bundle);

        var outcomes = await RoundsAsync(2000, async fuzzer =>
        {
            var damaged = fuzzer.Damage(whole);
            var finding = await Verifier.VerifyAsync(damaged, specimen.Challenge, bundle, bundle.SavedAt);
            Assert.Equal(damaged == whole, finding.Error is null);
            return $"{finding}";
        });

        Assert.Contains(nameof(Rejection.InvalidSignature), outcomes);
    }

    [Fact]
    public async Task A_damaged_DID_key_document_or_bundle_is_read_or_plainly_refused()
    {
        const string Did = "did:web:ministry.example%3A8443:a";
        var key = Specimen.IssuerKey.Public;
        var bundle = new Specimen().Bundle;
        var document = Formats.Samples.Json($$"""
            {
              "id": "{{Did}}", "verificationMethod": [{ "id": "#one", "publicKeyJwk": {{key.ToJson()}} }], "keys": [{{key.ToJson()}}],
              "assertionMethod": ["#one", { "id": "#two", "publicKeyMultibase": "{{KeyDid.DidKey(key)["did:key:".Length..]}}" }]
            }
            """);

        var outcomes = await RoundsAsync(6000, fuzzer =>
        {
            JsonObject Mutated(JsonNode json)
            {
                fuzzer.Mutate(json);
                return JsonText.ParseObject(JsonText.ToUtf8(json));
            }

            var fault = Record.Exception(fuzzer.Pick<Func<object>>(
            [
                () => KeyDid.Resolve(fuzzer.Damage(KeyDid.DidKey(key))),
                () => KeyDid.Resolve($"did:jwk:{Base64UrlText.Encode(Mutated(key.ToJson()))}"),
                () => ListedIssuer.Parse(fuzzer.Damage(fuzzer.Pick([Did, "https://ministry.example/a https://status.example"]))),
                () => KeyDocuments.OfDid(Did, Mutated(document.DeepClone())),
                () => KeyDocuments.OfKeySet(Did, Mutated(document.DeepClone())),
                () => Bundle.Read(Mutated(bundle.ToJson())),
            ]));
            Assert.True(fault is null or FormatException, fault?.ToString());
            return Task.FromResult(fault is null ? "read" : "refused");
        });

        Assert.Equal(["read", "refused"], outcomes.Order());
    }

    [Fact]
    public async Task A_status_list_of_damaged_bytes_is_never_read_as_another()
    {
        var list = new StatusBits(4096) { [7] = 1, [900] = 3, [4000] = 2 };

        var outcomes = await RoundsAsync(3000, fuzzer =>
        {
            var bytes = Base64Url.DecodeFromChars(list.Encode());
            bytes[fuzzer.Pick([.. Enumerable.Range(0, bytes.Length)])] ^= fuzzer.Pick<byte>([1, 2, 4, 8, 16, 32, 64, 128, 255]);
            var fault = Record.Exception(() => Assert.Equal(list.Bytes, StatusBits.Decode(Base64Url.EncodeToString(bytes), 2).Bytes));
            Assert.True(fault is null or FormatException, fault?.ToString());
            return Task.FromResult(fault is null ? "read" : "refused");
        });

        Assert.Contains("refused", outcomes);
    }

    [Fact]
    public async Task A_list_that_would_inflate_to_256_MB_is_given_up_at_the_limit()
    {
        using var bomb = new MemoryStream();
        using (var zlib = new ZLibStream(bomb, CompressionLevel.Fastest))
        {
            var zeros = new byte[1 << 20];
            for (var i = 0; i < 256; i++)
                zlib.Write(zeros);
        }
        var specimen = new Specimen();
        specimen.List["status_list"]["lst"] = Base64Url.EncodeToString(bomb.ToArray());
        var (bundle, before) = (specimen.Bundle, GC.GetAllocatedBytesForCurrentThread());

        var finding = await specimen.VerifyAsync(bundle);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 128 << 20);
        Assert.Equal(Rejection.StatusUnavailable, finding.Error);
        Assert.Contains("entries", finding.Detail);
    }

    [Fact]
    public async Task No_damaged_request_gets_a_500()
    {
        var issuer = await TestCluster.SharedAsync();
        var holding = await Holding.NewAsync(issuer);

        var outcomes = await RoundsAsync(300, async fuzzer =>
        {
            string Damaged(JsonNode json)
            {
                fuzzer.Mutate(json);
                return fuzzer.Pick([json.ToJsonString(), json.ToJsonString(), fuzzer.Damage(json.ToJsonString())]);
            }

            async Task<Reply> AnswerAsync()
            {
                var asked = await Asked.NewAsync(issuer, TestIssuer.AdminKey, "amount");
                var form = asked.Form(Damaged(new JsonObject { ["credential"] = new JsonArray(asked.PresentationOf(holding, "amount")) }));
                return await asked.PostAsync(fuzzer.Pick([form, form, fuzzer.Damage(form)]));
            }

            Task<Reply> PostAsync(string route, JsonObject body) => issuer.SendAsync("POST", route, Damaged(body), bearer: TestIssuer.AdminKey);

            var reply = await fuzzer.Pick<Func<Task<Reply>>>(
            [
                () => PostAsync("/api/v1/verify", new() { ["presentation"] = holding.Present("shop", "n1", "amount"), ["audience"] = "shop", ["nonce"] = "n1" }),
                () => PostAsync("/api/v1/presentation-requests", new() { ["credentialType"] = "EntitlementCredential", ["claims"] = new JsonArray("amount.value", "items[]") }),
                AnswerAsync,
            ])();
            return $"{reply.Status}";
        });

        Assert.Equal(["200", "400", "404"], outcomes.Order());
    }

    private static async Task<HashSet<string>> RoundsAsync(int rounds, Func<Fuzzer, Task<string>> round)
    {
        HashSet<string> outcomes = [];
        for (var seed = 0; seed < rounds * Scale; seed++)
        {
            // The limit only stops a hang, and measures nothing.
            var fault = await Record.ExceptionAsync(async () => outcomes.Add(await Task.Run(() => round(new(seed))).WaitAsync(TimeSpan.FromMinutes(2))));
            Assert.True(fault is null, $"Seed {seed}: {fault}");
        }
        return outcomes;
    }
}
