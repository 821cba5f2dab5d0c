using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Api.Client;
using Issuant.Api.Records;

namespace Issuant.Api.Connectors;

internal static class SyncCommand
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    public static Command Create()
    {
        var full = new Option<bool>("--full") { Description = "Sweep every row, to find merges and deletions too." };
        var dryRun = new Option<bool>("--dry-run") { Description = "Store nothing, and count what would happen." };
        var command = new Command("sync", "Have the service read the registry now. See docs/connecting-a-registry.md.")
        {
            full,
            dryRun,
        };
        var server = new ServerOptions(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var streams = parsed.InvocationConfiguration;
            try
            {
                using var client = server.Client(parsed);
                var answer = await RunPassAsync(client, parsed.GetValue(full), parsed.GetValue(dryRun), cancellation);
                return SyncSummary.Print(answer, client.Url, streams.Output, streams.Error);
            }
            catch (StartupException problem)
            {
                await streams.Error.WriteLineAsync($"issuant: {problem.Message}");
                return 1;
            }
        });
        return command;
    }

    private static async Task<PassAnswer> RunPassAsync(
        ServerClient client, bool full, bool dryRun, CancellationToken cancellation)
    {
        var wish = JsonSerializer.SerializeToUtf8Bytes(new { full, dryRun });
        var answer = Read(await client.PostAsync(PassEndpoints.Path, wish, cancellation));
        var pause = FirstPause;
        while (answer.Report is null)
        {
            await Task.Delay(pause, cancellation);
            answer = Read(await client.GetAsync($"{PassEndpoints.Path}/{answer.Id}", cancellation));
            pause = pause + FirstPause < LongestPause ? pause + FirstPause : LongestPause;
        }

        return answer;
    }

    private static PassAnswer Read(JsonObject json) => json.Deserialize<PassAnswer>(BatchEndpoints.Wire)!;
}
