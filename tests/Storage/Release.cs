using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Upkeep;

namespace Issuant.Tests.Storage;

internal sealed record KeptCredential(Held Held, Status Status, JsonNode Claims);

/// <summary>What a release's dump is known to hold. Its people are fictional, and its keys open nothing else.</summary>
internal sealed record Release(
    string MasterKey, string LogKey, DateTimeOffset MadeAt, string RegistryKey, KeptCredential[] Credentials, JsonObject StoredRecord, JsonObject ErasedRecord, JsonNode OpenOffer)
{
    public const string Facts = "facts.json";
    public const string Dump = "database.dump";
    public const string Export = "audit.jsonl";

    public static readonly string Folders = Path.Combine(Repository.Root, "tests", "Storage", "Releases");

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true, IgnoreReadOnlyProperties = true };

    public static Release In(string folder) => JsonSerializer.Deserialize<Release>(File.ReadAllText(Path.Combine(folder, Facts)), Json);

    /// <summary>Plays a short history, and saves the database and its audit export.</summary>
    public static async Task KeepAsync(string folder)
    {
        await using var inbox = await SmsInbox.StartAsync();
        await using var issuer = await inbox.Settings.ServeAsync();
        var records = Enumerable.Range(0, 8).Select(_ => Samples.Entitlement()).ToArray();
        var held = new List<Held>();
        foreach (var record in records[..6])
            held.Add(await issuer.IssueAsync(record));

        (await issuer.OrderAsync("suspend", held[0].Id)).Accepted();
        (await issuer.OrderAsync("reinstate", held[0].Id)).Accepted();
        (await issuer.OrderAsync("suspend", held[1].Id)).Accepted();
        (await issuer.OrderAsync("revoke", held[2].Id)).Accepted();
        await issuer.GraphQLAsync("mutation { rotateSigningKey { signingKey { id } } }");
        held.Add(await issuer.IssueAsync(records[3].With("initial_amount", 99)));
        (await issuer.MutateAsync("eraseSubject", new { subjectId = records[4].SubjectId() })).Accepted();
        (await issuer.SendAsync("DELETE", $"/api/v1/records/spp.entitlement/{records[5].Code()}", bearer: TestIssuer.AdminKey)).Ok();
        held.Add(await issuer.IssueAsync(records[6].With("program_id.id", 8)));
        await issuer.RunAsync(await issuer.PlanAsync(new { action = "REVOKE", credentialType = "EntitlementCredential", program = "8" }));

        await issuer.OfferForAsync(records[7]);
        var (offer, wallet) = (await issuer.CreateOfferAsync(records[7].Code(), txCode: true), new TestWallet(issuer));
        Assert.Equal("invalid_grant", (await wallet.RedeemAsync(await wallet.CodeAsync(offer), (string)offer["txCode"] is "000000" ? "111111" : "000000")).Error);
        var registryKey = await issuer.CreateApiKeyAsync("REGISTRY");
        await Eventually.TrueAsync(() => issuer.ScalarAsync<bool>("select bool_and(state not in ('Queued', 'Delayed')) from issuant.mt_doc_delivery"));

        var credentials = await Task.WhenAll(held.Select(async one => new KeptCredential(one, await issuer.StatusOfAsync(one), (await issuer.CredentialAsync(one.Id, "claims"))["claims"])));
        var release = new Release(issuer.Settings["Issuant:MasterKey"], $"{await issuer.LogKeyAsync()}", issuer.Clock.GetUtcNow(), registryKey, credentials, records[0], records[4], offer);
        Directory.CreateDirectory(folder);
        await File.WriteAllTextAsync(Path.Combine(folder, Facts), JsonSerializer.Serialize(release, Json) + '\n');
        await File.WriteAllLinesAsync(Path.Combine(folder, Export), await issuer.ExportLinesAsync());
        await issuer.DisposeAsync();
        await Deployments.ShellAsync($"pg_dump --format=custom --file={Dump}", folder, issuer.ConnectionString);
    }
}
