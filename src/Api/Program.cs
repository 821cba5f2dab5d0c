using System.CommandLine;
using Issuant.Api;
using Issuant.Api.Audit.Commands;
using Issuant.Api.Demo;
using Issuant.Api.Hosting;
using Issuant.Api.Import;
using Issuant.Api.Inspect;
using Issuant.Api.Rebuilds;
using Issuant.Api.Verification;

var root = new RootCommand("Issuant: verifiable credentials for social-protection registries.")
{
    ServeCommand.Create(),
    DemoCommand.Create(),
    AuditCommand.Create(),
    InspectCommand.Create(),
    OfflineCommand.Create(),
    BundleCommand.Create(),
    ImportCommand.Create(),
    RebuildCommand.Create(),
};

try
{
    // The host drains on SIGTERM by itself, and the parser must not cut that short.
    return await root.Parse(args).InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (StartupException problem)
{
    await Console.Error.WriteLineAsync($"issuant: {problem.Message}");
    return 1;
}
