using Issuant.Api.Database;
using Issuant.Tests.Support;
using Npgsql;

[assembly: AssemblyFixture(typeof(TestCluster))]

namespace Issuant.Tests.Support;

/// <summary>One real PostgreSQL for the whole run, started when a test first needs it.</summary>
public sealed class TestCluster : IAsyncDisposable
{
    private static readonly string Folder = Path.Combine(Path.GetTempPath(), $"issuant-tests-{Guid.NewGuid():N}");
    private static readonly Lazy<Task<PrivatePostgres>> Server = new(() => PrivatePostgres.StartAsync(Folder, CancellationToken.None));
    private static readonly Lazy<Task<TestIssuer>> Issuer = new(() => TestIssuer.StartAsync());

    /// <summary>An issuer for tests that use records of their own, and neither move its clock nor count its rows.</summary>
    internal static Task<TestIssuer> SharedAsync() => Issuer.Value;

    /// <summary>A path that goes when the run ends.</summary>
    internal static string NewDataDir() => Path.Combine(Folder, $"node-{Guid.NewGuid():N}");

    internal static async Task<string> NewDatabaseAsync()
    {
        var settings = new NpgsqlConnectionStringBuilder((await Server.Value).ConnectionString) { Pooling = false };
        await using var connection = new NpgsqlConnection(settings.ConnectionString);
        await connection.OpenAsync();

        // With full pools, three tests of two nodes each would take all the server's connections.
        (settings.Database, settings.Pooling, settings.MaxPoolSize) = ($"test_{Guid.NewGuid():N}", true, 15);
        await using var create = new NpgsqlCommand($"create database {settings.Database}", connection);
        await create.ExecuteNonQueryAsync();
        return settings.ConnectionString;
    }

    public async ValueTask DisposeAsync()
    {
        if (Issuer is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            await (await Issuer.Value).DisposeAsync();
        if (!Server.IsValueCreated)
            return;

        await (await Server.Value).DisposeAsync();
        Directory.Delete(Folder, recursive: true);
    }
}
