using Issuant.Application.Storage;
using Npgsql;

namespace Issuant.Application.Connectors.Stores;

/// <summary>One node's right to read the registry. It lasts as long as its connection to the database.</summary>
internal sealed class Turn : IAsyncDisposable
{
    private static readonly TimeSpan BetweenTries = TimeSpan.FromSeconds(1);

    private readonly NpgsqlConnection _connection;

    private Turn(NpgsqlConnection connection) => _connection = connection;

    public static async Task<Turn> WaitAsync(Database database, CancellationToken cancellation)
    {
        var turn = new Turn(database.Unpooled());
        try
        {
            await turn._connection.OpenAsync(cancellation);

            // Waiting inside one statement would hold a snapshot, and so keep vacuum from its work.
            while (!await turn.AskAsync($"select pg_try_advisory_lock({AdvisoryLocks.Connector})", cancellation))
                await Task.Delay(BetweenTries, cancellation);

            return turn;
        }
        catch
        {
            await turn.DisposeAsync();
            throw;
        }
    }

    /// <summary>Throws if the connection is lost, because another node may then be reading.</summary>
    public Task EnsureHeldAsync(CancellationToken cancellation) => AskAsync("select true", cancellation);

    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    private async Task<bool> AskAsync(string sql, CancellationToken cancellation)
    {
        await using var command = new NpgsqlCommand(sql, _connection);
        return await command.ExecuteScalarAsync(cancellation) is true;
    }
}
