using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace Issuant.Tests.Database;

/// <summary>A process that runs <see cref="StartupHook"/>. It stops its database when its standard input closes.</summary>
internal sealed class ServiceProcess(Process process) : IAsyncDisposable
{
    public static readonly string Dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));

    public Process Process => process;

    public static ServiceProcess Launch(string dataDir, string[]? through = null, string? programFolder = null)
    {
        string[] command = [.. through ?? [], Dotnet, Path.Combine(programFolder ?? AppContext.BaseDirectory, "Issuant.Tests.dll"), dataDir];
        return new(Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = "/",
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_STARTUP_HOOKS"] = "Issuant.Tests", ["DOTNET_EnableDiagnostics"] = "0" },
        }));
    }

    public async Task<string> ReadLineAsync() =>
        await process.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(await process.StandardError.ReadToEndAsync());

    /// <summary>Waits for the database, and gives its process id.</summary>
    public async Task<int> ReadyAsync() => int.Parse(await ReadLineAsync(), CultureInfo.InvariantCulture);

    public Task KillAsync()
    {
        process.Kill();
        return process.WaitForExitAsync();
    }

    public async ValueTask DisposeAsync()
    {
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        process.Dispose();
    }
}
