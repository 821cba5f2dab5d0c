using System.CommandLine;
using Issuant.Api;
using Issuant.Api.Audit.Commands;
using Issuant.Api.Connectors;
using Issuant.Api.Demo;
using Issuant.Api.Doctor;
using Issuant.Api.Hosting;
using Issuant.Api.Import;
using Issuant.Api.Inspect;
using Issuant.Api.Rebuilds;
using Issuant.Api.Upkeep;
using Issuant.Api.Verification;
using Issuant.Application.Storage;
using Npgsql;

var root = new RootCommand("Issuant: verifiable credentials for social-protection registries.")
{
    ServeCommand.Create(),
    DemoCommand.Create(),
    AuditCommand.Create(),
    InspectCommand.Create(),
    OfflineCommand.Create(),
    BundleCommand.Create(),
    ImportCommand.Create(),
    SyncCommand.Create(),
    RebuildCommand.Create(),
    MigrateCommand.Create(),
    BackupCommand.Create(),
    RestoreCommand.Create(),
    MasterKeyCommand.Create(),
    DoctorCommand.Create(),
};

try
{
    // The host drains on SIGTERM by itself, and the parser must not cut that short.
    return await root.Parse(args).InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception problem) when (problem is StartupException or StorageException)
{
    await Console.Error.WriteLineAsync($"issuant: {problem.Message}");
    return 1;
}
catch (Exception fault) when (fault.GetBaseException() is NpgsqlException || Database.IsPassing(fault))
{
    var advice = fault.GetBaseException() is PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege } ? " This needs the owner's role in ConnectionStrings__Postgres." : "";
    await Console.Error.WriteLineAsync($"issuant: The database cannot be used: {fault.GetBaseException().Message.Split('\n')[0].TrimEnd('.')}.{advice}");
    return 1;
}
