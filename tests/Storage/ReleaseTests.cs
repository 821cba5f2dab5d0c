using System.Text.Json.Nodes;
using Issuant.Api.Rebuilds;
using Issuant.Api.Upkeep;
using Issuant.Application.Audit.Verification;
using Issuant.Formats.Merkle;
using Issuant.Tests.Support;
using Issuant.Tests.Upkeep;

namespace Issuant.Tests.Storage;

/// <summary>Every version must open what earlier ones stored. KEEP_RELEASE=VERSION adds this one's folder; none is ever made again.</summary>
public sealed class ReleaseTests
{
    private static readonly string Asked = Environment.GetEnvironmentVariable("KEEP_RELEASE");

    public static TheoryData<string> Releases => [.. Directory.GetDirectories(Release.Folders).Select(Path.GetFileName).Append(Asked).OfType<string>().Distinct()];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_releases_export_verifies_and_its_database_migrates_gives_the_same_answers_and_goes_on(string version)
    {
        var (folder, cancellation) = (Path.Combine(Release.Folders, version), TestContext.Current.CancellationToken);
        if (version == Asked && !Directory.Exists(folder))
            await Release.KeepAsync(folder);
        var release = Release.In(folder);

        await using var export = File.OpenRead(Path.Combine(folder, Release.Export));
        var exported = ExportVerifier.Verify(export, VerifierKey.Parse(release.LogKey), null, null);
        Assert.Empty(exported.Findings);

        var settings = new Dictionary<string, string>
        {
            ["ConnectionStrings:Postgres"] = await TestCluster.NewDatabaseAsync(),
            ["Issuant:MasterKey"] = release.MasterKey,
            ["Issuant:DataDir"] = TestCluster.NewDataDir(),
        };
        await Deployments.ShellAsync($"pg_restore --no-owner --single-transaction --dbname=$PGDATABASE {Release.Dump}", folder, settings["ConnectionStrings:Postgres"]);
        await MigrateCommand.RunAsync(settings.Read(), null, TextWriter.Null, cancellation);
        await using var issuer = await TestIssuer.StartAsync(new() { Settings = settings, Now = release.MadeAt.AddHours(1) });

        await SameAnswersAsync(issuer, release);
        await RebuildCommand.RunAsync(settings.Read(), TextWriter.Null, TextWriter.Null, cancellation);
        await SameAnswersAsync(issuer, release);

        Assert.False((bool)(await issuer.PostRecordAsync(release.StoredRecord, key: release.RegistryKey)).Ok()["changed"]);
        Assert.Equal("ERASED", (string)(await issuer.PostRecordAsync(release.ErasedRecord)).Json["code"]);
        var fresh = await new TestWallet(issuer).CollectAsync(release.OpenOffer);
        Assert.DoesNotContain((fresh.ListUri, fresh.Index), release.Credentials.Select(kept => (kept.Held.ListUri, kept.Held.Index)));
        (await issuer.PostRecordAsync(release.StoredRecord.With("state", "cancelled"))).Ok();
        Assert.Equal((Status.Valid, Status.Revoked), (release.Credentials[0].Status, await issuer.StatusOfAsync(release.Credentials[0].Held)));
        Assert.Empty((await issuer.VerifyLogAsync(since: exported.Checkpoint)).Findings);
    }

    private static async Task SameAnswersAsync(TestIssuer issuer, Release release)
    {
        foreach (var (held, status, claims) in release.Credentials)
        {
            Assert.Equal(status, await issuer.StatusOfAsync(held));
            Assert.True(JsonNode.DeepEquals(claims, (await issuer.CredentialAsync(held.Id, "claims"))["claims"]), held.Id);
        }
    }
}
