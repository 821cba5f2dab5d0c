using System.CommandLine;
using System.Diagnostics;
using Issuant.Api.Client;
using Issuant.Application.Audit.Verification;
using Issuant.Formats.Merkle;

namespace Issuant.Api.Audit.Commands;

internal static class ExportCommand
{
    private const int MaxKeyBytes = 4096;
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan BetweenReports = TimeSpan.FromSeconds(2);

    public static Command Create()
    {
        var output = new Option<string>("--out") { Description = "The file to write. It must not exist yet.", Required = true };
        var command = new Command("export", "Download the log with its checkpoint, and check it against the events as they are stored now.") { output };
        var server = new ServerOptions(command);

        command.SetAction(async (parsed, cancellation) =>
        {
            using var client = server.Client(parsed);
            return await RunAsync(client, parsed.GetRequiredValue(output), parsed.InvocationConfiguration, cancellation);
        });
        return command;
    }

    private static async Task<int> RunAsync(ServerClient client, string path, InvocationConfiguration console, CancellationToken cancellation)
    {
        if (string.IsNullOrWhiteSpace(path) || Path.Exists(path))
            throw new StartupException("--out must name a file that does not exist yet. An earlier export is evidence, so none is overwritten.");

        var key = await KeyAsync(client, cancellation);
        var partial = $"{path}.partial";
        Report report;
        try
        {
            using var response = await client.SendAsync(HttpMethod.Get, "/audit/export", null, cancellation);
            await using var file = new FileStream(partial, FileMode.Create, FileAccess.ReadWrite, FileShare.None);
            await DownloadAsync(await response.Content.ReadAsStreamAsync(cancellation), file, console.Error, cancellation);
            file.Flush(flushToDisk: true);
            file.Position = 0;
            report = ExportVerifier.CheckStructure(file, key);
            if (report is { Checkpoint: not null, IsCutOff: false })
                File.Move(partial, path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or HttpRequestException or TimeoutException)
        {
            throw new StartupException(Terminal.Safe($"The export broke off, and {path} was not written: {fault.Message}"));
        }

        ReportFormats.WriteFindings(report, console.Error);
        if (!report.Passed)
        {
            await console.Error.WriteLineAsync(Terminal.Safe($"Keep {(File.Exists(path) ? path : partial)} as evidence."));
            return 1;
        }

        await console.Output.WriteLineAsync(Terminal.Safe($"Wrote {report.Checkpoint!.Size} events to {path}. Each matches the checkpoint, which this key signed:"));
        await console.Output.WriteLineAsync(Terminal.Safe(key.ToString()));
        return 0;
    }

    private static async Task<VerifierKey> KeyAsync(ServerClient client, CancellationToken cancellation)
    {
        using var response = await client.SendAsync(HttpMethod.Get, "/audit/key", null, cancellation);
        try
        {
            await response.Content.LoadIntoBufferAsync(MaxKeyBytes, cancellation).WaitAsync(LongestSilence, cancellation);
            return VerifierKey.Parse((await response.Content.ReadAsStringAsync(cancellation)).Trim());
        }
        catch (Exception fault) when (fault is FormatException or HttpRequestException or IOException or TimeoutException)
        {
            throw new StartupException($"{client.Url}/audit/key did not give a log key. Check --url.");
        }
    }

    private static async Task DownloadAsync(Stream body, Stream file, TextWriter progress, CancellationToken cancellation)
    {
        var (buffer, lines, sinceReport) = (new byte[64 << 10], 0L, Stopwatch.StartNew());
        while (await body.ReadAsync(buffer, cancellation).AsTask().WaitAsync(LongestSilence, cancellation) is > 0 and var read)
        {
            await file.WriteAsync(buffer.AsMemory(0, read), cancellation);
            lines += buffer.AsSpan(0, read).Count((byte)'\n');
            if (sinceReport.Elapsed < BetweenReports)
                continue;

            await progress.WriteLineAsync($"{Math.Max(0, lines - 1):N0} events, {file.Position / 1_000_000:N0} MB");
            sinceReport.Restart();
        }
    }
}
