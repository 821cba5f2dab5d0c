namespace Issuant.Tests.Support;

/// <summary>Two nodes with short status lists, for one class of tests, which may move their clock.</summary>
public sealed class TwoNodes : IAsyncLifetime
{
    internal const int ListSize = 64;

    internal TestIssuer First { get; private set; }

    internal TestIssuer Second { get; private set; }

    /// <summary>Starts all the attempts together, on each node by turns.</summary>
    internal Task<T[]> RaceAsync<T>(int count, Func<TestIssuer, int, Task<T>> attempt) =>
        Task.WhenAll(Enumerable.Range(0, count).Select(i => Task.Run(() => attempt(i % 2 == 0 ? First : Second, i))));

    public async ValueTask InitializeAsync()
    {
        First = await TestIssuer.StartAsync(new() { Settings = { ["Issuant:StatusListSize"] = $"{ListSize}" } });
        Second = await First.AnotherNodeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await Second.DisposeAsync();
        await First.DisposeAsync();
    }
}
