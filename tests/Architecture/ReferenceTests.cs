using System.Reflection;
using System.Xml.Linq;
using Issuant.Tests.Support;

namespace Issuant.Tests.Architecture;

public sealed class ReferenceTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Domain"] = [],
        ["Formats"] = [],
        ["Projections"] = ["Domain", "Formats"],
        ["Application"] = ["Projections", "Domain", "Formats"],
        ["Api"] = ["Application", "Projections", "Domain", "Formats"],
    };

    private static readonly string[] DatabaseOrHttp =
        ["Marten", "Npgsql", "Weasel", "JasperFx", "Wolverine", "HotChocolate", "System.Data", "System.Net", "Microsoft.AspNetCore"];

    [Fact]
    public void References_point_one_way()
    {
        var projects = Directory.GetDirectories(Path.Combine(Repository.Root, "src")).Select(Path.GetFileName);

        Assert.Equal(MayUse.Keys.Order(), projects.Order());
        Assert.All(MayUse, rule => Assert.All(
            Declared(rule.Key, "ProjectReference"),
            reference => Assert.Contains(Path.GetFileNameWithoutExtension(reference), rule.Value)));
    }

    [Fact]
    public void Domain_references_no_package()
    {
        Assert.Empty(Declared("Domain", "PackageReference", "FrameworkReference", "Reference"));
        Assert.All(Compiled("Domain"), name => Assert.StartsWith("System.", name));
    }

    [Theory]
    [InlineData("Domain")]
    [InlineData("Formats")]
    public void The_pure_projects_use_no_database_and_no_http(string project) =>
        Assert.DoesNotContain(
            Declared(project, "PackageReference", "FrameworkReference").Concat(Compiled(project)),
            name => DatabaseOrHttp.Any(banned => name.StartsWith(banned, StringComparison.Ordinal)));

    private static IEnumerable<string> Declared(string project, params string[] kinds) =>
        XDocument.Load(Path.Combine(Repository.Root, "src", project, $"{project}.csproj")).Descendants()
            .Where(element => kinds.Contains(element.Name.LocalName))
            .Select(element => element.Attribute("Include").Value);

    // What the code really calls: the framework's own HTTP client needs no reference in a project file.
    private static IEnumerable<string> Compiled(string project) =>
        Assembly.Load($"Issuant.{project}").GetReferencedAssemblies().Select(assembly => assembly.Name);
}
