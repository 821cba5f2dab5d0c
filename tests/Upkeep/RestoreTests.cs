using System.Text.RegularExpressions;
using Issuant.Api;
using Issuant.Api.Upkeep;
using Issuant.Application.Storage;
using Issuant.Tests.Database;
using Issuant.Tests.Hosting;
using Issuant.Tests.Support;

namespace Issuant.Tests.Upkeep;

public sealed class RestoreTests : DatabaseTest
{
    private const string Connection = "ConnectionStrings:Postgres";

    private string Backup => Path.Combine(Parent, "issuant.dump");

    [Fact]
    public async Task A_backup_of_the_running_private_database_comes_back_in_its_own_folder_and_in_a_new_one()
    {
        var settings = new Dictionary<string, string> { [Connection] = "", ["Issuant:MasterKey"] = "", ["Issuant:DataDir"] = DataDir };
        async Task<string> RefusalAsync(Dictionary<string, string> given, string file, bool replace = true) =>
            (await Assert.ThrowsAsync<StartupException>(() => RestoreCommand.RunAsync(given.Read(), file, replace, TextWriter.Null, Ct))).Message;

        await using var before = await settings.ServeAsync();
        var (kept, revoked) = (await before.IssueAsync(Samples.Entitlement()), await before.IssueAsync(Samples.Entitlement()));
        await before.OrderAsync("revoke", revoked.Id);
        Assert.Equal(0, (await Serve.RunAsync(["backup", "--out", Backup], DataDir)).Exit);
        var lost = await before.IssueAsync(Samples.Entitlement());
        await before.ExportLinesAsync();
        Assert.Contains("already running", await RefusalAsync(settings, Backup));
        await before.DisposeAsync();

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Backup));
        Assert.Contains("new file", (await Assert.ThrowsAsync<StartupException>(() => BackupCommand.RunAsync(settings.Read(), Backup, TextWriter.Null, Ct))).Message);
        Assert.Contains("--replace", await RefusalAsync(settings, Backup, replace: false));
        await File.WriteAllBytesAsync($"{Backup}.cut", (await File.ReadAllBytesAsync(Backup, Ct))[..^2000], Ct);
        Assert.Contains("not a whole backup", await RefusalAsync(settings, $"{Backup}.cut"));
        Assert.Contains("Issuant__MasterKey", await RefusalAsync(settings.With("Issuant:MasterKey", Convert.ToBase64String(new byte[32])), Backup));
        Assert.Contains("--replace", await RefusalAsync(settings, Backup, replace: false));

        var elsewhere = settings.With("Issuant:DataDir", Path.Combine(Parent, "elsewhere"));
        Assert.Contains("master key", await RefusalAsync(elsewhere, Backup));
        await RestoreCommand.RunAsync(elsewhere.With("Issuant:MasterKey", settings.Read().MasterKey.Value).Read(), Backup, replace: false, TextWriter.Null, Ct);
        var restored = await Serve.RunAsync(["restore", Backup, "--replace"], DataDir);
        Assert.True(restored.Exit == 0 && restored.Output.Contains("valid again"), restored.Output);

        await using var after = await settings.ServeAsync();
        Assert.Equal((Status.Valid, Status.Revoked), (await after.StatusOfAsync(kept), await after.StatusOfAsync(revoked)));
        Assert.Null(await after.CredentialAsync(lost.Id));
        Assert.Empty((await after.VerifyLogAsync()).Findings);
    }

    [Fact]
    public async Task The_manuals_recipe_restores_an_outside_database_and_the_service_waits_to_be_told_that_it_was_meant()
    {
        await using var before = await TestIssuer.StartAsync();
        var record = Samples.Entitlement();
        var kept = await before.IssueAsync(record);
        var atBackup = await before.SettledCheckpointAsync();
        await Deployments.ShellAsync(Recipe("pg_dump"), Parent, before.ConnectionString);
        (await before.PostRecordAsync(record.With("state", "cancelled"))).Ok();
        await using var other = await before.AnotherNodeAsync();
        var lost = await other.IssueAsync(Samples.Entitlement());
        var atLoss = await before.SettledCheckpointAsync();
        await other.DisposeAsync();
        await before.DisposeAsync();

        var settings = before.Settings.With(Connection, await TestCluster.NewDatabaseAsync());
        await Deployments.ShellAsync(Recipe("pg_restore"), Parent, settings[Connection]);
        await QueryAsync(settings[Connection], "insert into audit.restores values (1, 0, gen_random_uuid())");
        Assert.Contains("issuant restore --accept", (await Assert.ThrowsAsync<StorageException>(settings.ServeAsync)).Message);
        await RestoreCommand.AcceptAsync(settings.With("Issuant:DataDir", DataDir).Read(), TextWriter.Null, Ct);

        await using var after = await settings.ServeAsync();
        Assert.NotEqual(lost.ListUri, (await after.IssueAsync(Samples.Entitlement())).ListUri);
        Assert.Equal(Status.Valid, await after.StatusOfAsync(kept));
        (await after.PostRecordAsync(record.With("state", "cancelled"))).Ok();
        Assert.Equal(Status.Revoked, await after.StatusOfAsync(kept));
        Assert.Equal((true, false), ((await after.VerifyLogAsync(atBackup)).Passed, (await after.VerifyLogAsync(atLoss)).Passed));

        await using var restarted = await after.AnotherNodeAsync();
        Assert.Equal(["RETIRED", "CURRENT"], (await restarted.GraphQLAsync("{ signingKeys { nodes { state } } }"))["nodes"].Each("state"));
    }

    /// <summary>The line of docs/backups.md that runs this program.</summary>
    private static string Recipe(string program) =>
        Assert.Single(Regex.Matches(File.ReadAllText(Path.Combine(Repository.Root, "docs", "backups.md")), $"^{program} .*", RegexOptions.Multiline)).Value;
}
