using System.Buffers;
using System.ComponentModel;
using System.Diagnostics;

namespace Issuant.Application.Jq;

/// <summary>An expression took more than its share, or crashed jq. The message is for the expression's author.</summary>
internal sealed class JqOverrunException(string message) : Exception(message);

/// <summary>
/// One jq process, used by one caller at a time. A method throws <see cref="JqOverrunException"/> where the
/// program is to blame and <see cref="IOException"/> where it is not; after any exception, dispose the child.
/// </summary>
internal sealed class JqChild : IAsyncDisposable
{
    private const int MaxSeconds = 2;
    private const int MaxMegabytes = 256;
    private const int MaxOutputKilobytes = 256;
    private const int MaxComplaintLength = 64 * 1024;
    private const int CompileErrorCode = 3;

    // The kernel ends a child after this much processor time in all, so an orphaned runaway stops by itself.
    private const int LifetimeSeconds = 15;

    // Leaves room for one last record, so that a busy and healthy child never meets the kernel's limit.
    private static readonly TimeSpan MaxBusy = TimeSpan.FromSeconds(LifetimeSeconds - 2 * MaxSeconds);
    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(50);

    // The shell only sets limits: jq and its arguments pass through "$@" unparsed. A core file would hold a record.
    // macOS has no working ulimit -v, so WatchAsync also looks at memory.
    private static readonly string Launcher =
        $"{{ ulimit -c 0; ulimit -t {LifetimeSeconds}; ulimit -v {MaxMegabytes * 1024}; }} 2>/dev/null; exec \"$@\"";

    private readonly Process process;
    private readonly Task<string> complaints;
    private readonly ArrayBufferWriter<byte> buffer = new();
    private TimeSpan busy;

    public JqChild(string jqPath, JqProgram program)
    {
        var start = new ProcessStartInfo("/bin/sh", ["-c", Launcher, "sh", jqPath, "--unbuffered", "--raw-output", program.Text])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = "/",
        };
        start.Environment.Clear();

        // Without it, localtime would follow the machine, and nodes could give different claims.
        start.Environment["TZ"] = "UTC0";

        process = Process.Start(start)!;
        complaints = ReadComplaintsAsync(process.StandardError);
    }

    public bool IsWornOut => busy >= MaxBusy;

    /// <summary>What jq has against the program, or null. With no input, nothing is evaluated.</summary>
    public async Task<string?> CompileAsync(CancellationToken ct)
    {
        process.StandardInput.BaseStream.Close();
        await WatchAsync(process.WaitForExitAsync(CancellationToken.None), ct);
        return process.ExitCode switch
        {
            0 => null,
            CompileErrorCode => await complaints,
            _ => throw await ExplainExitAsync(),
        };
    }

    /// <summary>The line that jq answers with, valid until the next call.</summary>
    public async Task<ReadOnlyMemory<byte>> AskAsync(ReadOnlyMemory<byte> record, CancellationToken ct)
    {
        var started = Stopwatch.GetTimestamp();
        await WatchAsync(ExchangeAsync(record), ct);
        busy += Stopwatch.GetElapsedTime(started);
        return buffer.WrittenMemory[..^1];
    }

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        await complaints;

        // Process leaves open the streams that were handed out.
        await process.StandardInput.BaseStream.DisposeAsync();
        process.StandardOutput.Dispose();
        process.StandardError.Dispose();
        process.Dispose();
    }

    private async Task ExchangeAsync(ReadOnlyMemory<byte> record)
    {
        buffer.ResetWrittenCount();
        buffer.Write(record.Span);
        buffer.Write("\n"u8);
        try
        {
            await process.StandardInput.BaseStream.WriteAsync(buffer.WrittenMemory);
        }
        catch (IOException)
        {
            throw await ExplainExitAsync();
        }

        buffer.ResetWrittenCount();
        while (buffer.WrittenSpan is not [.., (byte)'\n'])
        {
            var read = await process.StandardOutput.BaseStream.ReadAsync(buffer.GetMemory(4096));
            if (read == 0)
                throw await ExplainExitAsync();
            buffer.Advance(read);
            if (buffer.WrittenCount > MaxOutputKilobytes * 1024)
                throw new JqOverrunException($"jq gave more than {MaxOutputKilobytes} KB of output");
        }
    }

    // The limit is on processor time, so that an overloaded machine does not make a good expression fail.
    private async Task WatchAsync(Task work, CancellationToken ct)
    {
        var started = Stopwatch.GetTimestamp();
        TimeSpan? firstSeen = null;
        try
        {
            while (true)
            {
                await work.WaitAsync(WatchInterval, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (work.IsCompleted)
                    break;
                ct.ThrowIfCancellationRequested();

                var usage = Usage();
                // On a crowded machine a runaway gets little time, but still far more than any good expression needs.
                if (Stopwatch.GetElapsedTime(started) > MaxSilence)
                {
                    throw usage?.Time - firstSeen > TimeSpan.FromSeconds(MaxSeconds / 8.0)
                        ? new JqOverrunException($"jq ran for more than {MaxSeconds} seconds")
                        : new IOException($"jq did not answer in {MaxSilence.TotalSeconds} seconds.");
                }

                if (usage is not var (time, memory))
                    continue;
                if (time - (firstSeen ??= time) > TimeSpan.FromSeconds(MaxSeconds))
                    throw new JqOverrunException($"jq ran for more than {MaxSeconds} seconds");
                if (memory > MaxMegabytes << 20)
                    throw OutOfMemory();
            }
        }
        catch
        {
            // The work uses the pipes, and must end before they are closed.
            process.Kill();
            await work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
        await work;
    }

    private (TimeSpan Time, long Memory)? Usage()
    {
        try
        {
            process.Refresh();
            return (process.TotalProcessorTime, process.WorkingSet64);
        }
        catch (Exception fault) when (fault is InvalidOperationException or Win32Exception)
        {
            return null; // It has just ended, which the work is about to report.
        }
    }

    // Standard error can quote the record, so none of it is passed on.
    private async Task<Exception> ExplainExitAsync()
    {
        const int Aborted = 128 + 6, SegmentationFault = 128 + 11;

        await process.WaitForExitAsync();
        return process.ExitCode switch
        {
            Aborted when (await complaints).Contains("cannot allocate memory", StringComparison.Ordinal) => OutOfMemory(),
            Aborted or SegmentationFault => new JqOverrunException("jq crashed while evaluating the expressions"),
            CompileErrorCode => new IOException("jq cannot compile the program."),
            var code => new IOException($"jq ended with code {code}."),
        };
    }

    private static JqOverrunException OutOfMemory() => new($"jq needed more than {MaxMegabytes} MB of memory");

    private static async Task<string> ReadComplaintsAsync(StreamReader standardError)
    {
        var text = new char[MaxComplaintLength];
        var length = await standardError.ReadBlockAsync(text);
        await standardError.BaseStream.CopyToAsync(Stream.Null);
        return new(text, 0, length);
    }
}
