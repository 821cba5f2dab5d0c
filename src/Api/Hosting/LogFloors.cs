namespace Issuant.Api.Hosting;

/// <summary>Levels below which libraries would log secrets. No logging setting lowers them.</summary>
internal static class LogFloors
{
    // ASP.NET logs URLs, which hold offer links and record keys. Marten logs statements, and Wolverine messages.
    // At any level at all, the hosting logger puts the URL in a scope around every other line.
    private static readonly (string Category, LogLevel Level)[] Floors =
        [("Microsoft.AspNetCore", LogLevel.Warning), ("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None), ("Marten.IDocumentStore", LogLevel.None), ("Wolverine", LogLevel.Warning)];

    public static void AddLogFloors(this IServiceCollection services) => services.PostConfigure<LoggerFilterOptions>(options =>
    {
        // Only the most specific rule applies, and any rule may be that one.
        options.Rules.Insert(0, new(null, null, options.MinLevel, null));
        for (var i = 0; i < options.Rules.Count; i++)
        {
            var rule = options.Rules[i];
            options.Rules[i] = new(rule.ProviderName, rule.CategoryName, rule.LogLevel,
                (provider, category, level) => Allows(category, level) && rule.Filter?.Invoke(provider, category, level) is not false);
        }
    });

    private static bool Allows(string? category, LogLevel level) =>
        Array.TrueForAll(Floors, floor => level >= floor.Level || category?.StartsWith(floor.Category, StringComparison.Ordinal) is not true);
}
