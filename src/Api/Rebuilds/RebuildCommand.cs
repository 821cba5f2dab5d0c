using System.CommandLine;
using System.Diagnostics;
using Issuant.Api.Hosting;
using Issuant.Application.Rebuilds;
using Issuant.Application.Statistics;
using Issuant.Application.Storage;

namespace Issuant.Api.Rebuilds;

internal static class RebuildCommand
{
    public static Command Create()
    {
        var rebuild = new Command("rebuild", "Rebuild every view from the events. Configured like serve, which may go on running.");
        rebuild.SetAction((_, cancellation) => RunAsync(Settings.FromEnvironment(), Console.Out, Console.Error, cancellation));
        return new("projections", "Look after the views.") { rebuild };
    }

    public static async Task RunAsync(Settings settings, TextWriter output, TextWriter progress, CancellationToken cancellation)
    {
        await using var storage = await Storage.OpenExistingAsync(settings, cancellation);
        var (clock, shown) = (Stopwatch.StartNew(), -1L);
        void Report(long done, long total)
        {
            if (done * 20 / total is var step && step != shown)
                progress.WriteLine($"Replaying: {(shown = step) * 5}% (event {done} of {total})");
        }

        try
        {
            var count = await new ViewRebuild(storage.Database, storage.Keys, Report).RunAsync(cancellation);
            await new Tallies(storage.Database, new Application.History.EventLog(storage.Database)).RebuildAsync(cancellation);
            await output.WriteLineAsync($"Rebuilt every view from {count} events in {clock.Elapsed.TotalSeconds:F1} s.");
        }
        catch (StorageException problem)
        {
            throw new StartupException(problem.Message);
        }
    }
}
