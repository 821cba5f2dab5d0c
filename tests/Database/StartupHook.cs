using System.Runtime.InteropServices;
using Issuant.Api;
using Issuant.Api.Database;

/// <summary>
/// Turns the test program into the smallest service that owns a private database, for tests that kill one or run it
/// as another user. The runtime calls this class, by its name and outside any namespace, when DOTNET_STARTUP_HOOKS says so.
/// </summary>
internal static class StartupHook
{
    public static void Initialize() => Environment.Exit(ServeAsync(Environment.GetCommandLineArgs()[1]).GetAwaiter().GetResult());

    private static async Task<int> ServeAsync(string dataDir)
    {
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = true;
            Console.WriteLine("draining");
        });
        try
        {
            await using var postgres = await PrivatePostgres.StartAsync(dataDir, CancellationToken.None);
            Console.WriteLine(postgres.ProcessId);
            await Console.In.ReadToEndAsync();
            return 0;
        }
        catch (StartupException e)
        {
            await Console.Error.WriteLineAsync(e.Message);
            return 1;
        }
    }
}
