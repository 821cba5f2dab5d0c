using System.Net.Sockets;
using Npgsql;

namespace Issuant.Application.Storage;

/// <summary>The two connection pools. The ledger has its own, so that slow queries never starve issuing.</summary>
internal sealed class Database(string connectionString) : IAsyncDisposable
{
    // The ledger only finds rows by key. A plan made while a table was empty would otherwise go on scanning it.
    private const string ByKeyOnly =
        "-c plan_cache_mode=force_generic_plan -c enable_seqscan=off -c enable_hashjoin=off -c enable_mergejoin=off -c enable_bitmapscan=off -c jit=off";

    // A machine that dies closes nothing. PostgreSQL would keep its locks, and so its background work, for two hours.
    private const string NoticeDeadNodes = "-c tcp_keepalives_idle=10 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3 -c tcp_user_timeout=25000";

    private bool _hasBroken;

    // A migration holds its lock on one connection and works on others.
    public NpgsqlDataSource Shared { get; } = Pool(connectionString, settings => settings.MaxPoolSize = Math.Clamp(settings.MaxPoolSize, 4, 30));

    public NpgsqlDataSource Ledger { get; } = Pool(connectionString, settings =>
    {
        settings.Options = $"{settings.Options} {ByKeyOnly} -c lock_timeout=5s -c idle_in_transaction_session_timeout=30s";
        (settings.MaxAutoPrepare, settings.AutoPrepareMinUsages, settings.NoResetOnClose, settings.MaxPoolSize) = (100, 2, true, 8);
    });

    public NpgsqlConnection Unpooled() => new(Tuned(connectionString, settings => settings.Pooling = false).ConnectionString);

    /// <summary>A connection broke. The idle ones probably did too, and queued work may have been dropped.</summary>
    public void NoteBreak()
    {
        _hasBroken = true;
        Ledger.Clear();
        Shared.Clear();
    }

    /// <summary>Whether one broke since this was last asked.</summary>
    public bool TakeBreak() => Interlocked.Exchange(ref _hasBroken, false);

    public async ValueTask DisposeAsync()
    {
        await Ledger.DisposeAsync();
        await Shared.DisposeAsync();
    }

    /// <summary>Whether the fault is the database being away or busy, which is worth trying again.</summary>
    public static bool IsPassing(Exception? fault) => fault switch
    {
        null => false,
        PostgresException postgres => postgres.IsTransient,
        NpgsqlException or TimeoutException or SocketException => true,
        _ => IsPassing(fault.InnerException),
    };

    private static NpgsqlDataSource Pool(string connectionString, Action<NpgsqlConnectionStringBuilder> tune) => NpgsqlDataSource.Create(Tuned(connectionString, tune));

    private static NpgsqlConnectionStringBuilder Tuned(string connectionString, Action<NpgsqlConnectionStringBuilder> tune)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        settings.Options = $"{NoticeDeadNodes} {settings.Options}";
        if (!settings.ShouldSerialize("GSS Encryption Mode"))
            settings.GssEncryptionMode = GssEncryptionMode.Disable;
        tune(settings);
        settings.MinPoolSize = Math.Min(settings.MinPoolSize, settings.MaxPoolSize);
        return settings;
    }
}
