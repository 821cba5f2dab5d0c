using System.CommandLine;
using Issuant.Api.Client;
using Issuant.Application.Audit.Verification;

namespace Issuant.Api.Audit.Commands;

internal static class ProofCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A .tlog-proof, as GraphQL's issuanceProof gives it." };
        var logKey = Inputs.LogKeyOption();
        var credential = new Option<string>("--credential") { Description = "The credential, or a file that holds it. Its disclosures may be left off.", Required = true };
        var command = new Command("proof", "Check that a credential's issuance is in the log.") { file, logKey, credential };

        command.SetAction(parsed =>
        {
            var (path, key) = (parsed.GetRequiredValue(file), Inputs.LogKey(parsed.GetRequiredValue(logKey)));
            var encoded = Inputs.Reading("--credential", () => Inputs.TextOrFile(parsed.GetRequiredValue(credential)));
            var (checkpoint, index, issuance) = Inputs.Reading(path, () => ProofVerifier.Verify(Inputs.Signed(path, "proof"), key, encoded));

            parsed.InvocationConfiguration.Output.WriteLine(Terminal.Safe(
                $"Proved: credential {issuance.CredentialId} was signed at {ReportFormats.Time(issuance.Stamp.At)} for {issuance.Stamp.By}. It is leaf {index} of {checkpoint.Size} in {checkpoint.Origin}."));
        });
        return command;
    }
}
