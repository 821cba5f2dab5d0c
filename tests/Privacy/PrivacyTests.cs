using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Issuant.Application.Vault;
using Issuant.Tests.Support;

namespace Issuant.Tests.Privacy;

public sealed class PrivacyTests
{
    [Fact]
    public async Task After_a_whole_flow_neither_a_dump_nor_the_log_holds_anything_personal_or_secret()
    {
        // A rule for one provider or category outranks a general one, so the loudest of each kind is set.
        await using var issuer = await TestIssuer.StartAsync(new()
        {
            OnSocket = true,
            Settings = { [$"Logging:{typeof(LogCapture).FullName}:LogLevel:Default"] = "Trace", ["Logging:LogLevel:Microsoft.AspNetCore.Hosting"] = "Trace" },
        });
        const string Reason = "Moved in with her sister";
        var record = Samples.Entitlement().With("code", "ENT-QUIET-HERON").With("partner_id.id", 918273645).With("partner_id.name", "Zuleika Fictional");
        var (wallet, registryKey) = (new TestWallet(issuer), await issuer.CreateApiKeyAsync("REGISTRY"));

        (await issuer.PostRecordAsync(record, key: registryKey)).Ok();
        var offer = await issuer.CreateOfferAsync(record.Code(), txCode: true);
        var code = await wallet.CodeAsync(offer);
        Assert.Equal(400, (await wallet.RedeemAsync(code, "wrong")).Status);
        var token = await wallet.TokenAsync(offer);
        var held = new Held(null, TestWallet.EncodedIn(await wallet.RequestAsync(token)));
        var id = (string)(await issuer.GraphQLAsync($$"""{ wallet(subjectId: "{{record.SubjectId()}}") { credentials { nodes { id claims } } } }"""))["credentials"]["nodes"][0]["id"];
        (await issuer.OrderAsync("suspend", id, Reason)).Accepted();

        Assert.Equal("INVALID_INPUT", (await issuer.OrderAsync("revoke", id, $"{Reason}\0")).RefusalCode());
        Assert.Equal(400, (await issuer.PostRecordAsync(record.With("valid_from", "Zuleika Fictional"))).Status);
        Assert.Equal(400, (await issuer.SendAsync("POST", "/api/v1/records/spp.entitlement", record.ToJsonString()[..^1], bearer: registryKey)).Status);
        Assert.NotEmpty((await issuer.TryGraphQLAsync("""{ offers(first: "Zuleika Fictional") { totalCount } }""")).ErrorCodes());
        Assert.NotEmpty((await issuer.TryGraphQLAsync("query($n: Int) { offers(first: $n) { totalCount } }", new { n = Reason })).ErrorCodes());

        await issuer.ScalarAsync<object>("alter table issuant.mt_events add constraint broken check (false) not valid");
        Assert.Equal(500, (await issuer.PostRecordAsync(record.With("initial_amount", 7))).Status);
        Assert.Equal(["INTERNAL"], (await issuer.TryGraphQLAsync($$"""mutation { revokeCredential(input: {credentialId: "{{id}}", reason: "{{Reason}}"}) { __typename } }""")).ErrorCodes());

        var signingKey = await issuer.Service<KeyStore>().GetAsync(await issuer.ScalarAsync<string>("select name from vault.keys where name like 'signing/%'"), TestContext.Current.CancellationToken);
        string[] texts =
        [
            "Zuleika", "2025550142", "maria@example.org", record.SubjectId(), record.Code(), Reason, (string)wallet.Key.Public.ToJson()["x"], wallet.Key.Public.Thumbprint,
            ((string)held.Claims["sub"]).Split(':')[^1], TestWallet.OfferUrl(offer).Split('/')[^1], code, token, registryKey, TestIssuer.AdminKey,
        ];
        byte[][] secrets = [.. texts.Select(Encoding.UTF8.GetBytes), signingKey, Convert.FromBase64String(issuer.Settings["Issuant:MasterKey"])];
        var (dump, log) = (await issuer.DumpAsync(), issuer.Log.All);

        Assert.Contains(id, dump);
        Assert.Contains("broken", log);
        foreach (var text in new[] { dump, log })
        {
            Assert.All(texts.Concat(secrets.SelectMany(Encodings)), secret => Assert.DoesNotContain(secret, text, StringComparison.OrdinalIgnoreCase));
            // Six digits turn up by chance inside ids and times.
            Assert.DoesNotMatch(new Regex($@"(?<![\w.]){offer["txCode"]}(?!\w)"), text);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("a")]
    [InlineData("ab")]
    public void The_search_finds_a_secret_wherever_it_starts_in_base64(string before) =>
        Assert.Contains(Encodings("Zuleika"u8.ToArray()), Convert.ToBase64String(Encoding.UTF8.GetBytes($"{before}Zuleika!")).Contains);

    [Theory]
    [InlineData("update vault.people a set profile = b.profile, wrapped_key = b.wrapped_key from vault.people b where a.id = '{0}' and b.id = '{1}'")]
    [InlineData("update issuant.mt_doc_record a set data = jsonb_set(a.data, '{{content}}', b.data->'content') from issuant.mt_doc_record b where a.person_id = '{0}' and b.person_id = '{0}' and a.id <> b.id")]
    public async Task A_sealed_value_moved_to_another_row_does_not_open(string move)
    {
        await using var issuer = await TestIssuer.StartAsync();
        var record = Samples.Entitlement();
        var (own, other) = ((string)(await issuer.OfferForAsync(record))["id"], (string)(await issuer.OfferForAsync(Samples.Entitlement()))["id"]);
        await issuer.OfferForAsync(record.With("code", "ENT-SECOND"));
        var query = $$"""{ offer(id: "{{own}}") { recordKey } }""";
        Assert.Equal(record.Code(), (string)(await issuer.GraphQLAsync(query))["recordKey"]);

        await issuer.ScalarAsync<object>(string.Format(null, move, (await issuer.OfferAsync(own, "pseudonym"))["pseudonym"], (await issuer.OfferAsync(other, "pseudonym"))["pseudonym"]));

        Assert.Equal(["INTERNAL"], (await issuer.TryGraphQLAsync(query)).ErrorCodes());
        Assert.Contains("does not open", issuer.Log.Errors);
    }

    [Fact]
    public void A_sealed_value_opens_only_unchanged_under_its_own_key_and_context()
    {
        var key = SecretKey.Generate();
        var box = key.SealBytes("text"u8, "here");

        Assert.Equal("text"u8.ToArray(), key.TryOpen(box, "here"));
        Assert.NotEqual(box, key.SealBytes("text"u8, "here"));
        Assert.Null(SecretKey.Generate().TryOpen(box, "here"));
        Assert.Throws<CryptographicException>(() => key.Open(new(Convert.ToBase64String(box)), "there"));
        for (var i = 0; i < box.Length; i++)
        {
            Assert.Null(key.TryOpen([.. box[..i], (byte)(box[i] ^ 1), .. box[(i + 1)..]], "here"));
            Assert.Null(key.TryOpen(box.AsSpan(0, i), "here"));
        }
    }

    /// <summary>Hex, and both alphabets of base64 at each of the three offsets, less the characters that neighbours affect.</summary>
    private static IEnumerable<string> Encodings(byte[] secret) => Enumerable.Range(0, 3)
        .Select(offset => Convert.ToBase64String([.. new byte[offset], .. secret])[((offset * 8 + 5) / 6)..((offset + secret.Length) * 8 / 6)])
        .SelectMany(text => new[] { text, text.Replace('+', '-').Replace('/', '_') })
        .Append(Convert.ToHexString(secret));
}
