using Npgsql;

namespace Issuant.Application.Storage;

/// <summary>Commands with positional parameters: <c>$1</c>, <c>$2</c>.</summary>
internal static class Sql
{
    public static NpgsqlBatchCommand Statement(string sql, params object[] values)
    {
        var statement = new NpgsqlBatchCommand(sql);
        statement.Parameters.AddRange(Parameters(values));
        return statement;
    }

    public static async Task<int> ExecuteAsync(this NpgsqlDataSource source, string sql, object[] values, CancellationToken cancellation)
    {
        await using var command = source.CreateCommand(sql);
        command.Parameters.AddRange(Parameters(values));
        return await command.ExecuteNonQueryAsync(cancellation);
    }

    public static async Task<List<T>> QueryAsync<T>(
        this NpgsqlDataSource source, string sql, object[] values, Func<NpgsqlDataReader, T> read, CancellationToken cancellation, bool slow = false)
    {
        await using var command = source.CreateCommand(sql);
        if (slow)
            command.CommandTimeout = 0;
        command.Parameters.AddRange(Parameters(values));
        await using var rows = await command.ExecuteReaderAsync(cancellation);

        var results = new List<T>();
        while (await rows.ReadAsync(cancellation))
            results.Add(read(rows));
        return results;
    }

    private static NpgsqlParameter[] Parameters(object[] values) => [.. values.Select(value => new NpgsqlParameter { Value = value })];
}
