using Issuant.Api;
using Issuant.Api.Database;
using Npgsql;

namespace Issuant.Tests.Database;

public sealed class PrivatePostgresTests : DatabaseTest
{
    [Fact]
    public async Task The_server_is_durable_has_no_tcp_demands_its_password_and_logs_no_values()
    {
        await using (var postgres = await PrivatePostgres.StartAsync(DataDir, Ct))
        {
            foreach (var (setting, value) in new[]
            {
                ("server_encoding", "UTF8"), ("timezone", "UTC"), ("data_checksums", "on"), ("fsync", "on"), ("synchronous_commit", "on"),
                ("listen_addresses", ""), ("jit", "off"), ("max_connections", "210"), ("is_superuser", "on"),
            })
                Assert.Equal((setting, value), (setting, await QueryAsync(postgres.ConnectionString, $"show {setting}")));
            Assert.Equal("C", await QueryAsync(postgres.ConnectionString, "select datcollate from pg_database where datname = 'issuant'"));

            var refusal = await Assert.ThrowsAsync<PostgresException>(() => QueryAsync(postgres.ConnectionString + ";Password=wrong", "select 1"));
            Assert.Equal(PostgresErrorCodes.InvalidPassword, refusal.SqlState);
            await Assert.ThrowsAsync<PostgresException>(() => QueryAsync(postgres.ConnectionString, "select 'Maria'::int"));
            Assert.All(Directory.GetFiles(DataDir), file => Assert.Equal(DataFolder.PrivateFile, File.GetUnixFileMode(file)));
        }

        var log = await File.ReadAllTextAsync(Path.Combine(DataDir, "postgres.log"), Ct);
        Assert.Contains("database system is shut down", log);
        Assert.DoesNotContain("Maria", log);
    }

    [Fact]
    public async Task A_second_start_is_refused_until_the_first_has_stopped()
    {
        Assert.Null(PrivatePostgres.RunningIn(DataDir));
        await using (var first = await PrivatePostgres.StartAsync(DataDir, Ct))
        {
            var refusal = await Assert.ThrowsAsync<StartupException>(() => PrivatePostgres.StartAsync(DataDir, Ct));

            Assert.Contains("already running", refusal.Message);
            await QueryAsync(PrivatePostgres.RunningIn(DataDir), "create table kept as select 7 as n");
        }

        Assert.Null(PrivatePostgres.RunningIn(DataDir));
        File.Delete(Path.Combine(DataDir, "postgres.password"));
        await using var second = await PrivatePostgres.StartAsync(DataDir, Ct);
        Assert.Equal(7, await QueryAsync(second.ConnectionString, "select n from kept"));
    }

    [Fact]
    public async Task A_deep_folder_with_an_awkward_name_serves_the_service_and_pg_dump()
    {
        NpgsqlConnectionStringBuilder parts;
        await using (var postgres = await PrivatePostgres.StartAsync(AwkwardDataDir, Ct))
        {
            await QueryAsync(postgres.ConnectionString, "create table kept as select 'Peña' as name");
            parts = new(postgres.ConnectionString);

            Assert.Contains("Peña", Command.Ask(
                "env", $"PGPASSWORD={parts.Password}", PrivatePostgres.Tool("pg_dump"), "-h", parts.Host, "-U", parts.Username, parts.Database));
        }

        Assert.Null(new FileInfo(parts.Host).LinkTarget);
    }

    [Fact]
    public async Task An_ordinary_user_can_run_it_in_such_a_folder()
    {
        SkipUnlessRoot();
        Assert.SkipWhen(Command.Ask([.. As("nobody"), "test", "-x", ServiceProcess.Dotnet]) is null, ".NET is installed for root alone.");
        var program = Path.Combine(Parent, "program");
        await Command.RunAsync("copy", ["cp", "-R", AppContext.BaseDirectory, program], "", Ct);
        await Command.RunAsync("hand over", ["chown", "-R", "nobody", Parent], "", Ct);

        await using var service = ServiceProcess.Launch(AwkwardDataDir, As("nobody"), program);

        Assert.Equal("nobody", Command.Ask("stat", "-c", "%U", $"/proc/{await service.ReadyAsync()}"));
        var parts = new NpgsqlConnectionStringBuilder(PrivatePostgres.RunningIn(AwkwardDataDir));
        Assert.Equal("issuant", Command.Ask(
        [
            .. As("nobody"), "env", $"PGPASSWORD={parts.Password}",
            PrivatePostgres.Tool("psql"), "-h", parts.Host, "-U", parts.Username, "-Atc", "select current_database()",
        ]));
    }

    [Fact]
    public async Task Under_root_even_the_servers_own_account_cannot_reach_the_socket()
    {
        SkipUnlessRoot();
        await using var postgres = await PrivatePostgres.StartAsync(AwkwardDataDir, Ct);
        var account = Command.Ask("stat", "-c", "%U", $"/proc/{postgres.ProcessId}");

        Assert.NotEqual("root", account);
        Assert.Equal(DataFolder.PrivateFolder, File.GetUnixFileMode(Parent));
        Assert.Equal(DataFolder.PrivateFolder, File.GetUnixFileMode(AwkwardDataDir));
        var host = new NpgsqlConnectionStringBuilder(postgres.ConnectionString).Host;
        string[] ready = [PrivatePostgres.Tool("pg_isready"), "-U", "issuant", "-h"];
        Assert.NotNull(Command.Ask([.. ready, host]));
        Assert.NotNull(Command.Ask([.. As(account), ready[0], "--version"]));
        Assert.All(
            [host, $"/proc/{postgres.ProcessId}/cwd", $"/proc/{postgres.ProcessId}/fd/9"],
            folder => Assert.Null(Command.Ask([.. As(account), .. ready, folder])));
    }

    [Fact]
    public async Task Root_needs_no_more_privileges_than_an_ordinary_container_gives()
    {
        SkipUnlessRoot();
        await using var service = ServiceProcess.Launch(DataDir, ["setpriv", "--bounding-set=-all,+chown,+dac_override,+fowner,+kill,+setuid,+setgid"]);
        await service.ReadyAsync();

        Assert.Equal(1, await QueryAsync(PrivatePostgres.RunningIn(DataDir), "select 1"));
    }

    [Fact]
    public async Task Root_without_privileges_is_told_what_to_do()
    {
        SkipUnlessRoot();
        await using var service = ServiceProcess.Launch(DataDir, ["setpriv", "--bounding-set=-all"]);

        var failure = await Assert.ThrowsAsync<InvalidOperationException>(service.ReadyAsync);

        Assert.Contains("Run Issuant as an ordinary user", failure.Message);
    }

    [Fact]
    public async Task A_folder_that_is_no_cluster_is_refused_and_kept()
    {
        DataFolder.Create(DataDir);
        var file = Path.Combine(Directory.CreateDirectory(Cluster.FolderIn(DataDir)).FullName, "precious");
        await File.WriteAllTextAsync(file, "data", Ct);

        var refusal = await Assert.ThrowsAsync<StartupException>(() => PrivatePostgres.StartAsync(DataDir, Ct));

        Assert.Contains("PG_VERSION", refusal.Message);
        Assert.True(File.Exists(file));
        Assert.False(FolderLock.IsHeld(DataDir));
    }
}
