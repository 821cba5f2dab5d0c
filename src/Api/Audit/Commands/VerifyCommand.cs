using System.CommandLine;
using Issuant.Application.Audit.Verification;

namespace Issuant.Api.Audit.Commands;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "An export." };
        var logKey = Inputs.LogKeyOption();
        var since = new Option<string>("--since") { Description = "An earlier checkpoint or export, which this one must extend." };
        var asOf = new Option<string>("--as-of") { Description = "Give the totals at the end of this day in UTC (2027-03-31), or at this time (2027-03-31T17:00:00+08:00)." };
        var format = new Option<string>("--format") { Description = "How to print the totals.", DefaultValueFactory = _ => "text" }.AcceptOnlyFromAmong([.. ReportFormats.ByName.Keys]);
        var command = new Command("verify", "Check an export's signature and tree, replay it through the rules, and print totals.") { file, logKey, since, asOf, format };

        command.SetAction(parsed =>
        {
            var (path, key) = (parsed.GetRequiredValue(file), Inputs.LogKey(parsed.GetRequiredValue(logKey)));
            var earlier = parsed.GetValue(since) is { } kept ? Inputs.Checkpoint(kept, key) : null;
            DateTimeOffset? moment = parsed.GetValue(asOf) is { } time ? Inputs.AsOf(time) : null;
            var report = Inputs.Reading(path, () =>
            {
                using var export = Inputs.Open(path);
                return ExportVerifier.Verify(export, key, earlier, moment);
            });

            ReportFormats.ByName[parsed.GetRequiredValue(format)](report, parsed.InvocationConfiguration.Output);
            ReportFormats.WriteFindings(report, parsed.InvocationConfiguration.Error);
            return report.Passed ? 0 : 1;
        });
        return command;
    }
}
