namespace Issuant.Api.Database;

/// <summary>One service to a data folder. The kernel holds the lock (flock), so it cannot outlive a killed process.</summary>
internal static class FolderLock
{
    private const int Attempts = 10;

    private static readonly int WouldBlock = OperatingSystem.IsLinux() ? 11 : 35;

    public static string FileIn(string dataDir) => Path.Combine(dataDir, "issuant.lock");

    public static async Task<IDisposable> TakeAsync(string dataDir, CancellationToken ct)
    {
        var exclusive = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.Write,
            Share = FileShare.None,
            UnixCreateMode = DataFolder.PrivateFile,
        };
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                return new FileStream(FileIn(dataDir), exclusive);
            }
            catch (IOException e) when (e.HResult == WouldBlock)
            {
                // It may only be IsHeld, looking.
                await Task.Delay(50, ct);
            }
        }

        throw new StartupException(
            $"Issuant is already running in {dataDir}. Stop it first, or set Issuant__DataDir to another folder.");
    }

    public static bool IsHeld(string dataDir)
    {
        if (!File.Exists(FileIn(dataDir)))
            return false;
        try
        {
            File.OpenRead(FileIn(dataDir)).Dispose();
            return false;
        }
        catch (IOException e) when (e.HResult == WouldBlock)
        {
            return true;
        }
    }
}
