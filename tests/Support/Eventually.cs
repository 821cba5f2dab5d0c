using System.Runtime.CompilerServices;

namespace Issuant.Tests.Support;

internal static class Eventually
{
    /// <summary>Waits for background work. The limit only stops a hang, and measures nothing.</summary>
    public static async Task TrueAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        for (var poll = 0; !await condition(); poll++)
        {
            Assert.True(poll < 1200, $"Never came true: {what}");
            await Task.Delay(100);
        }
    }
}
