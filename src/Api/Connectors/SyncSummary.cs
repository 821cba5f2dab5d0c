using Issuant.Api.Client;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Api.Connectors;

/// <summary>What <c>issuant sync</c> prints.</summary>
internal static class SyncSummary
{
    /// <returns>The exit code: 0 if the pass read everything.</returns>
    public static int Print(PassAnswer answer, string serviceUrl, TextWriter output, TextWriter error)
    {
        var report = answer.Report!;
        foreach (var line in Lines(answer, report, $"{serviceUrl}/admin/registry"))
            output.WriteLine(Terminal.Safe(line));
        foreach (var message in report.Problems.Select(problem => problem.Message).Distinct())
            error.WriteLine(Terminal.Safe($"issuant: {message}"));

        return report.Problems is [] ? 0 : 1;
    }

    private static IEnumerable<string> Lines(PassAnswer answer, PassReport report, string page)
    {
        if (report.IsDryRun)
            yield return "A dry run: nothing was stored, and nothing was sent.";

        foreach (var counts in report.Models)
            yield return Describe(counts);
        foreach (var row in report.Examples)
            yield return $"{row.State}: {row.Model} {row.Id}: {row.Problem}";
        foreach (var note in report.Notes)
            yield return $"Note: {note}";

        string[] standing = [.. Standing(answer)];
        foreach (var line in standing)
            yield return line;
        if (standing is not [])
            yield return $"See {page}";
    }

    private static string Describe(ModelCounts counts) =>
        $"{counts.Model}: {counts.New} new, {counts.Changed} changed, {counts.Unchanged} unchanged, "
        + $"{counts.Refused} refused, {counts.Hidden} hidden, {counts.Deleted} deleted; "
        + $"{counts.Offered} offered, {counts.Revoked} revoked";

    private static IEnumerable<string> Standing(PassAnswer answer)
    {
        if (answer.Waiting is { Offers: > 0 and var offers })
            yield return $"Waiting for an operator: {offers} offers. Choose their programmes and cycles.";
        if (answer.Waiting is { Endings: > 0 } waiting)
        {
            yield return $"Waiting for an operator: {waiting.Deletions} deletions, "
                + $"{waiting.Supersessions} superseded credentials.";
        }

        int Listed(RowState state) => answer.Listed?.GetValueOrDefault(state) ?? 0;
        if (Listed(RowState.Refused) + Listed(RowState.Hidden) + Listed(RowState.Warned) > 0)
        {
            yield return $"Rows listed in all: {Listed(RowState.Refused)} refused, {Listed(RowState.Hidden)} hidden, "
                + $"{Listed(RowState.Warned)} with a warning.";
        }
    }
}
