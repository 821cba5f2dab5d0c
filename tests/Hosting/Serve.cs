using System.Diagnostics;
using System.Text;
using Issuant.Api.Database;
using Issuant.Tests.Database;
using Issuant.Tests.Support;

namespace Issuant.Tests.Hosting;

/// <summary>The built program, run as "issuant serve".</summary>
internal sealed class Serve : IAsyncDisposable
{
    public const int SigTerm = 15;

    private readonly Process _process;
    private readonly Task<string> _errors;

    /// <param name="settings">Each is NAME=value.</param>
    public Serve(string dataDir, params string[] settings)
    {
        // A test run in the background ignores SIGINT, and its children would too.
        string[] command = ["-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV", ServiceProcess.Dotnet, Path.Combine(AppContext.BaseDirectory, "issuant.dll"), "serve"];
        var start = new ProcessStartInfo("perl", command) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var name in start.Environment.Keys.Except(["PATH", "HOME", "LD_LIBRARY_PATH"]).ToList())
            start.Environment.Remove(name);
        string[] all = [$"Issuant__DataDir={dataDir}", $"ASPNETCORE_URLS=http://127.0.0.1:{TestIssuer.FreePort()}", "DOTNET_EnableDiagnostics=0", .. settings];
        foreach (var setting in all.Select(setting => setting.Split('=', 2)))
            start.Environment[setting[0]] = setting[1];
        _process = Process.Start(start);
        _errors = _process.StandardError.ReadToEndAsync();
    }

    public async Task<string> FirstScreenAsync()
    {
        var screen = new StringBuilder();
        while (await _process.StandardOutput.ReadLineAsync() is { } line)
        {
            screen.AppendLine(line);
            if (line.StartsWith("Ctrl-C", StringComparison.Ordinal))
                return screen.ToString();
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
        Command.Signal(_process.Id, signal);
        await _process.WaitForExitAsync();
        return _process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        if (!_process.HasExited)
            await StopAsync(SigTerm);
        _process.Dispose();
    }
}
