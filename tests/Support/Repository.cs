namespace Issuant.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The path of a file under ../shared. Where it is absent the test is skipped, or fails if CI is true.</summary>
    public static string SharedFile(string relative)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relative));
        if (Path.Exists(path))
            return path;

        var absent = $"../shared/{relative} is absent.";
        if (string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase))
            Assert.Fail(absent);
        Assert.Skip(absent);
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Cqrs.sln")))
            folder = folder.Parent;
        return folder?.FullName ?? throw new InvalidOperationException("No folder above the tests holds Cqrs.sln.");
    }
}
