using System.CommandLine;

namespace Issuant.Api.Audit.Commands;

internal static class AuditCommand
{
    public static Command Create() =>
        new("audit", "Export the audit log, and check it with no server.") { ExportCommand.Create(), VerifyCommand.Create(), ProofCommand.Create() };
}
