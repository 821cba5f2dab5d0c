using System.Text;

namespace Issuant.Api.Database;

/// <summary>The folder that holds the private database and the generated secrets.</summary>
internal static class DataFolder
{
    public const UnixFileMode PrivateFile = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    public const UnixFileMode PrivateFolder = PrivateFile | UnixFileMode.UserExecute;

    public static string Default => DefaultFor(
        Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify),
        Environment.GetEnvironmentVariable("XDG_DATA_HOME"),
        OperatingSystem.IsMacOS());

    public static string DefaultFor(string home, string? xdgDataHome, bool macOS) => xdgDataHome switch
    {
        // The XDG specification says to ignore a relative path.
        ['/', ..] => Path.Combine(xdgDataHome, "issuant"),
        _ when home.Length == 0 => throw new StartupException("This account has no home folder. Set Issuant__DataDir."),
        _ when macOS => Path.Combine(home, "Library", "Application Support", "issuant"),
        _ => Path.Combine(home, ".local", "share", "issuant"),
    };

    /// <summary>Makes the folder, or closes an existing one to other users.</summary>
    public static void Create(string path)
    {
        try
        {
            var folder = Directory.CreateDirectory(path, PrivateFolder);
            if ((folder.UnixFileMode & ~(PrivateFolder | UnixFileMode.SetGroup)) == UnixFileMode.None)
                return;

            // Closing /tmp or /var/lib would break the machine.
            if (ServesOthers(folder))
                throw new StartupException(
                    $"The data folder {path} is open to other users and seems to serve other purposes. " +
                    "Set Issuant__DataDir to a folder of its own, or give this one mode 700.");
            folder.UnixFileMode = PrivateFolder;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Unusable(path, e);
        }
    }

    /// <summary>Writes a file that only its owner can read. A crash leaves the old text or the new, never a part.</summary>
    public static void WritePrivate(string path, string text)
    {
        var draft = path + ".draft";
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write, UnixCreateMode = PrivateFile };
        using (var file = new FileStream(draft, options))
        {
            file.Write(Encoding.UTF8.GetBytes(text));
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    }

    public static StartupException Unusable(string path, Exception cause) => new(
        $"Cannot use the data folder {path}: {cause.Message} Set Issuant__DataDir to a folder that this account owns.");

    private static bool ServesOthers(DirectoryInfo folder) =>
        folder.UnixFileMode.HasFlag(UnixFileMode.StickyBit)
        || (folder.EnumerateDirectories().Any() && !File.Exists(FolderLock.FileIn(folder.FullName)));
}
