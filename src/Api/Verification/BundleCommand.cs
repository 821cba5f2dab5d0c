using System.CommandLine;
using Issuant.Api.Client;
using Issuant.Formats;
using Issuant.Formats.Verification;

namespace Issuant.Api.Verification;

internal static class BundleCommand
{
    public static Command Create()
    {
        var file = new Option<string>("--out") { Description = "The file to write.", Required = true };
        var command = new Command("bundle", "Save the issuer's keys and status lists, for issuant verify.") { file };
        var server = new ServerOptions(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            using var client = server.Client(parsed);
            await Console.Out.WriteLineAsync(await SaveAsync(client, parsed.GetRequiredValue(file), cancellation));
        });
        return command;
    }

    public static async Task<string> SaveAsync(ServerClient client, string file, CancellationToken cancellation)
    {
        // Moved into place when whole, so that a failure leaves the last bundle as it was.
        var partial = $"{file}.{Guid.NewGuid():N}.part";
        try
        {
            var bundle = Bundle.Read(await client.GetAsync(VerifyEndpoints.BundleRoute, cancellation));
            await File.WriteAllBytesAsync(partial, [.. JsonText.ToUtf8(bundle.ToJson()), (byte)'\n'], cancellation);
            File.Move(partial, file, overwrite: true);
            return Terminal.Safe($"Saved {file}. Issuer: {bundle.Keys.Issuer}. Keys: {bundle.Keys.All.Count}. Status lists: {bundle.Lists.Count}.");
        }
        catch (Exception problem) when (problem is FormatException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(partial))
                File.Delete(partial);
            throw new StartupException(Terminal.Safe($"The bundle was not saved. {problem.Message.Replace(partial, file, StringComparison.Ordinal)}"));
        }
    }
}
