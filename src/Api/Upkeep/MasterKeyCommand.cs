using System.CommandLine;
using System.Globalization;
using Issuant.Api.Database;
using Issuant.Api.Hosting;
using Command = System.CommandLine.Command;

namespace Issuant.Api.Upkeep;

internal static class MasterKeyCommand
{
    public static Command Create()
    {
        var rotate = new Command("rotate", "Wrap the vault's keys under a new master key. Configured like serve, with the owner's role.");
        rotate.SetAction((_, cancellation) => RunAsync(Settings.FromEnvironment(), Console.Out, cancellation));
        return new("master-key", "Look after the master key.") { rotate };
    }

    public static async Task RunAsync(Settings settings, TextWriter output, CancellationToken cancellation)
    {
        var next = settings.NextMasterKey;
        if (next.IsNew && settings.MasterKey.File is null)
            throw new StartupException("Set Issuant__NextMasterKey, first on every node and then here. Make one with: openssl rand -base64 32");
        if (next.IsNew && FolderLock.IsHeld(settings.DataDir))
            throw new StartupException($"Issuant is running in {settings.DataDir}, and would not know the new key. Stop it first.");
        if (next.Value == settings.MasterKey.Value && next.File is { } leftOver)
        {
            File.Delete(leftOver);
            await output.WriteLineAsync("An earlier rotation broke off at its last step, and is now complete. Back up the new key.");
            return;
        }

        if (next.Value == settings.MasterKey.Value)
            throw new StartupException("Issuant__NextMasterKey is the same as the master key.");

        await using var storage = await Storage.OpenExistingAsync(settings, cancellation);
        // On disk before it wraps anything. After a crash, the service finds it there.
        settings.Keep(next);
        var count = await storage.KeyStore.RewrapAsync(next.AsKey(), cancellation);
        await output.WriteLineAsync($"Wrapped {count} keys under the new master key.");

        if (settings.MasterKey.File is not { } file)
        {
            await output.WriteLineAsync("Now make it Issuant__MasterKey on every node, and unset Issuant__NextMasterKey. Earlier backups still need the old key.");
            return;
        }

        var retired = string.Create(CultureInfo.InvariantCulture, $"{file}.until-{DateTime.UtcNow:yyyyMMdd'T'HHmmssfff'Z'}");
        DataFolder.WritePrivate(retired, settings.MasterKey.Value);
        DataFolder.WritePrivate(file, next.Value);
        if (next.File is { } pending)
            File.Delete(pending);
        await output.WriteLineAsync($"It is in {file}: back it up. Earlier backups still need the old key, so move {retired} to where you keep keys.");
    }
}
