using Issuant.Api;
using Issuant.Api.Hosting;
using Issuant.Tests.Database;
using Issuant.Tests.Support;
using Microsoft.Extensions.Configuration;

namespace Issuant.Tests.Hosting;

public sealed class NodeTests : DatabaseTest
{
    [Fact]
    public async Task Nodes_that_start_together_on_an_empty_database_set_it_up_once_and_a_restart_changes_nothing()
    {
        var options = new IssuerOptions
        {
            Settings = { ["ConnectionStrings:Postgres"] = await TestCluster.NewDatabaseAsync(), ["Issuant:MasterKey"] = Convert.ToBase64String(new byte[32]) },
        };
        var nodes = await Task.WhenAll(TestIssuer.StartAsync(options), TestIssuer.StartAsync(options));
        await using var one = nodes[0];
        await using var two = nodes[1];

        Assert.Equal(0, await one.ScalarAsync<long>("select count(*) - count(distinct (data - 'stamp' - 'version')) from issuant.mt_events"));
        await new TestWallet(two).CollectAsync(await one.OfferForAsync(Samples.Entitlement()));

        // A table or function made again keeps its text, but not its row version.
        const string Versions = "select (select sum(xmin::text::bigint) from pg_class) + (select sum(xmin::text::bigint) from pg_proc)";
        var before = (await one.DumpAsync("--schema-only"), await one.ScalarAsync<decimal>(Versions), await one.EventCountAsync());
        await using var restarted = await one.AnotherNodeAsync();
        Assert.Equal(before, (await one.DumpAsync("--schema-only"), await one.ScalarAsync<decimal>(Versions), await one.EventCountAsync()));
    }

    [Fact]
    public async Task Nodes_that_each_make_a_master_key_in_one_folder_keep_the_one_that_was_used()
    {
        var database = await TestCluster.NewDatabaseAsync();
        Settings[] nodes = [.. Enumerable.Range(0, 4).Select(_ => SettingsFor(database))];

        var faults = await Task.WhenAll(nodes.Select(node => Record.ExceptionAsync(() => OpenAndCloseAsync(node)).AsTask()));

        Assert.Single(faults, fault => fault is null);
        Assert.All(faults.OfType<Exception>(), fault => Assert.IsType<StartupException>(fault));
        Assert.Equal(nodes[Array.IndexOf(faults, null)].MasterKey.Value, SettingsFor(database).MasterKey.Value);
    }

    [Theory]
    [InlineData("Maximum Pool Size=1")]
    [InlineData("Minimum Pool Size=10")]
    public async Task Any_pool_size_in_the_connection_string_opens_the_database(string pool) =>
        Assert.Null(await Record.ExceptionAsync(async () => await OpenAndCloseAsync(SettingsFor($"{await TestCluster.NewDatabaseAsync()};{pool}"))));

    private static async Task OpenAndCloseAsync(Settings settings) => await (await Api.Hosting.Storage.OpenAsync(settings, Ct)).DisposeAsync();

    private Settings SettingsFor(string database) =>
        new(new ConfigurationBuilder().AddInMemoryCollection([new("Issuant:DataDir", DataDir), new("ConnectionStrings:Postgres", database)]).Build());
}
