using System.CommandLine;
using Issuant.Api.Database;
using Issuant.Api.Hosting;
using Command = System.CommandLine.Command;

namespace Issuant.Api.Upkeep;

internal static class BackupCommand
{
    public static Command Create()
    {
        var file = new Option<string>("--out") { Description = "The file to write. It must not exist.", HelpName = "FILE", Required = true };
        var command = new Command("backup", "Save the private database, without the master key. Configured like serve, which may go on running.") { file };
        command.SetAction((parsed, cancellation) => RunAsync(Settings.FromEnvironment(), parsed.GetRequiredValue(file), Console.Out, cancellation));
        return command;
    }

    public static async Task RunAsync(Settings settings, string file, TextWriter output, CancellationToken cancellation)
    {
        DumpTools.RefuseOutsideDatabase(settings.ConnectionString);
        if (!Directory.Exists(Cluster.FolderIn(settings.DataDir)))
            throw new StartupException($"There is no database in {settings.DataDir}. Set Issuant__DataDir as for the service.");
        if (file is "" || Path.Exists(file))
            throw new StartupException($"--out must name a new file, and \"{file}\" is none.");

        var running = PrivatePostgres.RunningIn(settings.DataDir);
        await using var server = running is null ? await PrivatePostgres.StartAsync(settings.DataDir, cancellation) : null;

        // Renamed only when whole. pg_dump keeps the file's mode, and syncs it.
        var draft = Path.GetFullPath($"{file}.partial");
        try
        {
            DataFolder.WritePrivate(draft, "");
            await DumpTools.RunAsync("pg_dump", running ?? server!.ConnectionString, ["--format=custom", $"--file={draft}"], "No backup was made.", cancellation);
            File.Move(draft, file);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"Cannot write {file}: {problem.Message}");
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }

        await output.WriteLineAsync(
            $"Saved {new FileInfo(file).Length:N0} bytes to {file}. It opens only with the master key ({settings.MasterKey.File ?? "Issuant__MasterKey"}): keep a copy of that in another place.");
    }
}
