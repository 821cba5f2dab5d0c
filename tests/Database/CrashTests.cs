using Issuant.Api;
using Issuant.Api.Database;

namespace Issuant.Tests.Database;

public sealed class CrashTests : DatabaseTest
{
    private const string Store = "create table kept as select 7 as n";

    private string PidFile => Path.Combine(Cluster.FolderIn(DataDir), "postmaster.pid");

    [Fact]
    public async Task A_killed_service_takes_its_server_with_it()
    {
        await using var service = ServiceProcess.Launch(DataDir);
        await service.ReadyAsync();
        await QueryAsync(PrivatePostgres.RunningIn(DataDir), Store);

        await service.KillAsync();

        Assert.Null(PrivatePostgres.RunningIn(DataDir));
        await UntilAsync(() => !File.Exists(PidFile));
        await AssertRestartsWithItsDataAsync();
    }

    [Fact]
    public async Task An_orphaned_server_is_stopped_and_replaced()
    {
        await using (var postgres = await PrivatePostgres.StartAsync(DataDir, Ct))
            await QueryAsync(postgres.ConnectionString, Store);
        await using var orphan = await Postmaster.StartAsync(await Cluster.OpenOrCreateAsync(DataDir, Ct), Ct);

        await AssertRestartsWithItsDataAsync();

        Assert.False(Command.Signal(orphan.Id, 0));
    }

    [Fact]
    public async Task Data_survives_killing_both_and_a_reused_pid_harms_no_bystander()
    {
        await using var service = ServiceProcess.Launch(DataDir);
        var postmaster = await service.ReadyAsync();
        await QueryAsync(PrivatePostgres.RunningIn(DataDir), Store);
        Command.Signal(postmaster, SigKill);
        await service.KillAsync();
        await using var bystander = await PrivatePostgres.StartAsync(Path.Combine(Parent, "other"), Ct);
        foreach (var file in new[] { PidFile, Path.Combine(Cluster.FolderIn(DataDir), ".s.PGSQL.5432.lock") })
            await File.WriteAllLinesAsync(file, [$"{bystander.ProcessId}", .. (await File.ReadAllLinesAsync(file, Ct))[1..]], Ct);
        var started = await QueryAsync(bystander.ConnectionString, "select pg_postmaster_start_time()");

        await AssertRestartsWithItsDataAsync();

        Assert.Equal(started, await QueryAsync(bystander.ConnectionString, "select pg_postmaster_start_time()"));
    }

    [Fact]
    public async Task A_killed_server_comes_back_under_a_living_service()
    {
        await using var postgres = await PrivatePostgres.StartAsync(DataDir, Ct);
        await QueryAsync(postgres.ConnectionString, Store);
        var killed = postgres.ProcessId;

        Command.Signal(killed, SigKill);

        await UntilAsync(() => postgres.ProcessId != killed);
        Assert.Equal(7, await QueryAsync(postgres.ConnectionString, "select n from kept"));
    }

    [Fact]
    public async Task A_killed_server_comes_back_once_its_folder_can_be_cleared()
    {
        await using var postgres = await PrivatePostgres.StartAsync(DataDir, Ct);
        var (killed, obstacle) = (postgres.ProcessId, Path.Combine(Cluster.FolderIn(DataDir), ".s.PGSQL.5432.lock"));
        File.Delete(obstacle);
        Directory.CreateDirectory(obstacle);

        Command.Signal(killed, SigKill);
        // Past the first try, which comes after a second.
        await Task.Delay(TimeSpan.FromSeconds(3), Ct);
        Assert.Equal(killed, postgres.ProcessId);
        Directory.Delete(obstacle);

        await UntilAsync(() => postgres.ProcessId != killed);
        Assert.Equal(1, await QueryAsync(postgres.ConnectionString, "select 1"));
    }

    [Fact]
    public async Task An_interrupted_initdb_is_started_afresh()
    {
        await using var service = ServiceProcess.Launch(DataDir);
        await UntilAsync(() => Directory.Exists(DataDir) && Directory.GetDirectories(DataDir).Any(draft => File.Exists($"{draft}/PG_VERSION")));
        service.Process.Kill(entireProcessTree: true);
        await service.Process.WaitForExitAsync(Ct);

        await using var postgres = await PrivatePostgres.StartAsync(DataDir, Ct);

        Assert.Equal("issuant", await QueryAsync(postgres.ConnectionString, "select current_database()"));
        Assert.Equal([Cluster.FolderIn(DataDir)], Directory.GetDirectories(DataDir));
    }

    [Fact]
    public async Task Ctrl_C_leaves_the_server_up_while_the_service_drains()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs setsid.");
        await using var service = ServiceProcess.Launch(DataDir, ["setsid", "env", "--default-signal=INT"]);
        var postmaster = await service.ReadyAsync();

        // A terminal signals the whole process group.
        Command.Signal(-service.Process.Id, Command.SigInt);

        Assert.Equal("draining", await service.ReadLineAsync());
        Assert.Equal(1, await QueryAsync(PrivatePostgres.RunningIn(DataDir), "select 1"));
        Assert.True(Command.Signal(postmaster, 0));
    }

    [Fact]
    public async Task A_server_that_cannot_start_says_why()
    {
        await (await PrivatePostgres.StartAsync(DataDir, Ct)).DisposeAsync();
        await File.AppendAllTextAsync(Path.Combine(Cluster.FolderIn(DataDir), "postgresql.conf"), "shared_buffers = plenty\n", Ct);

        var failure = await Assert.ThrowsAsync<StartupException>(() => PrivatePostgres.StartAsync(DataDir, Ct));

        Assert.Contains("shared_buffers", failure.Message);
    }

    private async Task AssertRestartsWithItsDataAsync()
    {
        await using var postgres = await PrivatePostgres.StartAsync(DataDir, Ct);
        Assert.Equal(7, await QueryAsync(postgres.ConnectionString, "select n from kept"));
    }
}
