using Issuant.Formats;

namespace Issuant.Application.Jq;

/// <summary>Runs real jq as long-lived children. Each program has its own, so a runaway stalls no other program.</summary>
internal sealed class JqRunner : IAsyncDisposable
{
    public const int ChildrenPerProgram = 4;

    public static readonly TimeSpan MaxIdle = TimeSpan.FromMinutes(3);

    private readonly TimeProvider clock;
    private readonly string? searchPath;
    private readonly PeriodicTimer sweeps;
    private readonly Task sweeping;

    // Guards the pools, their members and the flag.
    private readonly Lock gate = new();
    private readonly Dictionary<string, Pool> pools = [];
    private bool disposed;

    public JqRunner() : this(TimeProvider.System, Environment.GetEnvironmentVariable("PATH"))
    {
    }

    internal JqRunner(TimeProvider clock, string? searchPath)
    {
        (this.clock, this.searchPath) = (clock, searchPath);
        sweeps = new(MaxIdle / 3, clock);
        sweeping = SweepAsync();
    }

    public static void EnsureInstalled() => Find(Environment.GetEnvironmentVariable("PATH"));

    /// <summary>Null, or what is wrong with the expression and where.</summary>
    public async Task<string?> CheckAsync(string expression, CancellationToken ct)
    {
        try
        {
            var program = new JqProgram([expression]);
            await using var child = new JqChild(Find(searchPath), program);
            return await child.CompileAsync(ct) is { } complaint ? JqCompileError.Describe(expression, complaint) : null;
        }
        catch (Exception refusal) when (refusal is FormatException or JqOverrunException)
        {
            return refusal.Message;
        }
        catch (IOException fault)
        {
            throw CannotRun(fault);
        }
    }

    /// <summary>One result for each of the program's expressions, in their order.</summary>
    /// <exception cref="FormatException">The record is not one line of JSON within the limits of <see cref="JsonText"/>.</exception>
    /// <exception cref="InvalidOperationException">jq cannot be run.</exception>
    public async Task<IReadOnlyList<JqResult>> RunAsync(JqProgram program, ReadOnlyMemory<byte> oneLineOfJson, CancellationToken ct)
    {
        // A second value would be answered too, and the next caller would get that answer.
        _ = JsonText.Parse(oneLineOfJson.Span);
        if (oneLineOfJson.Span.Contains((byte)'\n'))
            throw new FormatException("The record is not on one line.");

        var pool = Enter(program);
        try
        {
            await pool.Turns.WaitAsync(ct);
            try
            {
                return await RunWithRetryAsync(pool, program, oneLineOfJson, ct);
            }
            finally
            {
                pool.Turns.Release();
            }
        }
        finally
        {
            lock (gate)
                pool.Callers--;
        }
    }

    /// <summary>Ends the idle children. A busy one ends with its call.</summary>
    public async ValueTask DisposeAsync()
    {
        lock (gate)
            disposed = true;
        sweeps.Dispose();
        await sweeping;
        await RetireAsync();
    }

    private async Task<JqResult[]> RunWithRetryAsync(Pool pool, JqProgram program, ReadOnlyMemory<byte> record, CancellationToken ct)
    {
        for (var retrying = false; ; retrying = true)
        {
            // Whatever ended one child may have ended the idle ones too.
            var child = (retrying ? null : TakeIdle(pool)) ?? new JqChild(Find(searchPath), program);
            var kept = false;
            try
            {
                var results = program.ReadAnswer((await child.AskAsync(record, ct)).Span);
                kept = Keep(pool, child);
                return results;
            }
            catch (JqOverrunException overrun)
            {
                return program.FailAll(overrun.Message);
            }
            catch (IOException fault)
            {
                if (retrying)
                    throw CannotRun(fault);
            }
            finally
            {
                if (!kept)
                    await child.DisposeAsync();
            }
        }
    }

    private Pool Enter(JqProgram program)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            if (!pools.TryGetValue(program.Text, out var pool))
                pools[program.Text] = pool = new();
            pool.Callers++;
            return pool;
        }
    }

    // The most recently used, so that the spare ones grow idle and retire.
    private JqChild? TakeIdle(Pool pool)
    {
        lock (gate)
        {
            if (pool.Idle is not [.., var last])
                return null;
            pool.Idle.RemoveAt(pool.Idle.Count - 1);
            return last.Child;
        }
    }

    private bool Keep(Pool pool, JqChild child)
    {
        lock (gate)
        {
            if (disposed || child.IsWornOut)
                return false;
            pool.Idle.Add((child, clock.GetTimestamp()));
            return true;
        }
    }

    private async Task SweepAsync()
    {
        while (await sweeps.WaitForNextTickAsync())
            await RetireAsync();
    }

    private async Task RetireAsync()
    {
        List<JqChild> retired = [];
        lock (gate)
        {
            foreach (var (text, pool) in pools)
            {
                while (pool.Idle is [var oldest, ..] && (disposed || clock.GetElapsedTime(oldest.Since) >= MaxIdle))
                {
                    retired.Add(oldest.Child);
                    pool.Idle.RemoveAt(0);
                }
                if (pool is { Callers: 0, Idle: [] })
                    pools.Remove(text);
            }
        }
        foreach (var child in retired)
            await child.DisposeAsync();
    }

    private static string Find(string? searchPath)
    {
        const UnixFileMode Executable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

        return (searchPath ?? "").Split(Path.PathSeparator)
            .Where(Path.IsPathFullyQualified)
            .Select(folder => Path.Combine(folder, "jq"))
            .FirstOrDefault(path => File.Exists(path) && (File.GetUnixFileMode(path) & Executable) != 0)
            ?? throw new InvalidOperationException("jq is not on the PATH. Install version 1.6 or later: `sudo apt-get install jq` or `brew install jq`.");
    }

    private static InvalidOperationException CannotRun(IOException fault) => new($"jq cannot be run. {fault.Message}", fault);

    private sealed class Pool
    {
        public SemaphoreSlim Turns { get; } = new(ChildrenPerProgram);

        /// <summary>The longest idle comes first.</summary>
        public List<(JqChild Child, long Since)> Idle { get; } = [];

        public int Callers { get; set; }
    }
}
