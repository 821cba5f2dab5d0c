namespace Issuant.Api.Demo;

/// <summary>Real time, set back, so that the demo's history can span weeks.</summary>
internal sealed class DemoClock : TimeProvider
{
    public TimeSpan Behind { get; set; }

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow() - Behind;
}
