using System.Text.Json.Nodes;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Records;
using Microsoft.Extensions.Logging;

namespace Issuant.Application.Checks;

internal sealed partial class HostChecks(IEnumerable<IIssuanceCheck> checks, ILogger<HostChecks> logger)
{
    public static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(5);

    /// <summary>Before signing: a check that breaks stops the issuance, as a fault.</summary>
    public async ValueTask<Assessment> ApplyAsync(Assessment assessment, JsonObject record, CancellationToken cancellation)
    {
        if (assessment.Verdict is not { Standing: Standing.Supported, Objection: null })
            return assessment;

        foreach (var check in checks)
        {
            var candidate = new IssuanceCandidate(assessment.Type.Code, record.DeepClone().AsObject(), assessment.Claims.DeepClone().AsObject());
            if (await AskAsync(check, candidate, cancellation) is { } objection)
                return assessment.With(new(RefusalCode.CheckFailed, objection));
        }

        return assessment;
    }

    /// <summary>Where only an offer is at stake: a check that breaks must hold up no revocation, and is asked again at signing.</summary>
    public async ValueTask<Assessment> ApplyUnlessBrokenAsync(Assessment assessment, JsonObject record, CancellationToken cancellation)
    {
        try
        {
            return await ApplyAsync(assessment, record, cancellation);
        }
        catch (BrokenCheckException broken)
        {
            LogBroken(broken.Message);
            return assessment;
        }
    }

    private static async Task<string?> AskAsync(IIssuanceCheck check, IssuanceCandidate candidate, CancellationToken cancellation)
    {
        try
        {
            return await check.ObjectionAsync(candidate, cancellation).AsTask().WaitAsync(TimeLimit, cancellation);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            // Its message is left out, because it can quote the record.
            throw new BrokenCheckException($"{check.GetType().Name} failed with {fault.GetType().Name}{Environment.NewLine}{fault.StackTrace}");
        }
    }

    [LoggerMessage(LogLevel.Error, "{Failure}")]
    private partial void LogBroken(string failure);

    private sealed class BrokenCheckException(string message) : Exception(message);
}
