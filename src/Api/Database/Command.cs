using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Issuant.Api.Database;

/// <summary>Runs the programs that the private database needs. They see none of the service's settings or secrets.</summary>
internal static class Command
{
    public const int SigInt = 2;
    public const int SigQuit = 3;

    public static Process Start(IReadOnlyList<string> command, Dictionary<string, string?>? environment = null)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            WorkingDirectory = "/",
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in start.Environment.Keys.Except(["PATH", "LD_LIBRARY_PATH"]).ToList())
            start.Environment.Remove(name);
        start.Environment["LC_ALL"] = "C";
        start.Environment["TZ"] = "UTC";
        foreach (var (name, value) in environment ?? [])
            start.Environment[name] = value;
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception e)
        {
            throw new StartupException(
                $"The private database needs {command[0]}, which cannot be run ({Marshal.GetPInvokeErrorMessage(e.NativeErrorCode)}). " +
                "Install it, or set ConnectionStrings__Postgres to a server of your own.");
        }
    }

    /// <summary>The output of a program that answers at once, or null if it fails.</summary>
    public static string? Ask(params string[] command)
    {
        using var process = Start(command);
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output.Trim() : null;
    }

    public static async Task RunAsync(string purpose, IReadOnlyList<string> command, string input, CancellationToken ct)
    {
        using var process = Start(command);
        var output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It ended without reading. Its exit code tells why.
        }

        await using (ct.Register(() => process.Kill(entireProcessTree: true)))
            await Task.WhenAll(output, errors, process.WaitForExitAsync(CancellationToken.None));
        ct.ThrowIfCancellationRequested();
        if (process.ExitCode != 0)
            throw new StartupException(
                $"Could not {purpose}:\n{(await errors).Trim()}\nMend that, or set ConnectionStrings__Postgres to a server of your own.");
    }

    /// <summary>False if there is no such process.</summary>
    public static bool Signal(int processId, int signal) => Kill(processId, signal) == 0;

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int processId, int signal);
}
