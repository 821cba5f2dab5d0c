using System.Diagnostics;
using System.Text;
using Issuant.Api.Database;
using Issuant.Tests.Database;
using Issuant.Tests.Support;

namespace Issuant.Tests.Hosting;

/// <summary>The built program, run as "issuant serve".</summary>
internal sealed class Serve : IAsyncDisposable
{
    public const int SigKill = 9;
    public const int SigTerm = 15;

    private readonly Process _process;
    private readonly Task<string> _errors;
    private Task<string> _log = Task.FromResult("");

    /// <param name="settings">Each is NAME=value.</param>
    public Serve(string dataDir, params string[] settings)
        : this(["serve"], dataDir, settings)
    {
    }

    private Serve(string[] arguments, string dataDir, string[] settings)
    {
        // A test run in the background ignores SIGINT, and its children would too.
        string[] command = ["-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV", ServiceProcess.Dotnet, Path.Combine(AppContext.BaseDirectory, "issuant.dll"), .. arguments];
        var start = new ProcessStartInfo("perl", command) { WorkingDirectory = "/", RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var name in start.Environment.Keys.Except(["PATH", "HOME", "LD_LIBRARY_PATH"]).ToList())
            start.Environment.Remove(name);
        string[] all = [$"Issuant__DataDir={dataDir}", $"ASPNETCORE_URLS=http://127.0.0.1:{Ports.Free()}", "DOTNET_EnableDiagnostics=0", .. settings];
        foreach (var setting in all.Select(setting => setting.Split('=', 2)))
            start.Environment[setting[0]] = setting[1];
        Address = start.Environment["ASPNETCORE_URLS"];
        _process = Process.Start(start);
        _errors = _process.StandardError.ReadToEndAsync();
    }

    public string Address { get; }

    public int Id => _process.Id;

    /// <summary>What it wrote after its first screen. It comes when the process has ended.</summary>
    public Task<string> LogAsync() => _log;

    /// <summary>Runs another command of the program to its end.</summary>
    public static async Task<(int Exit, string Output)> RunAsync(string[] arguments, string dataDir, params string[] settings)
    {
        await using var program = new Serve(arguments, dataDir, settings);
        var output = await program._process.StandardOutput.ReadToEndAsync() + await program._errors;
        await program._process.WaitForExitAsync();
        return (program._process.ExitCode, output);
    }

    public async Task<string> FirstScreenAsync()
    {
        var screen = new StringBuilder();
        while (await _process.StandardOutput.ReadLineAsync() is { } line)
        {
            screen.AppendLine(line);
            if (line.StartsWith("Ctrl-C", StringComparison.Ordinal))
            {
                // Read on, or a full pipe would stop the service.
                _log = _process.StandardOutput.ReadToEndAsync();
                return screen.ToString();
            }
        }

        throw new InvalidOperationException($"It did not start: {screen}{await _errors}");
    }

    /// <summary>Demands a refusal that names the setting and shows no stack trace, and gives its text.</summary>
    public async Task<string> RefusalAsync(string setting)
    {
        var output = (await Assert.ThrowsAsync<InvalidOperationException>(FirstScreenAsync)).Message;
        await _process.WaitForExitAsync();
        Assert.True(_process.ExitCode == 1 && (await _errors).Contains(setting, StringComparison.Ordinal) && !output.Contains("   at ", StringComparison.Ordinal), output);
        return output;
    }

    public async Task<int> StopAsync(int signal)
    {
        if (!_process.HasExited)
            Command.Signal(_process.Id, signal);
        await _process.WaitForExitAsync();
        return _process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync(SigTerm);
        _process.Dispose();
    }
}
