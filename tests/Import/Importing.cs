using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api.Import;
using Issuant.Tests.Support;

namespace Issuant.Tests.Import;

internal sealed record Ran(int Exit, string Output, string Error)
{
    public JsonNode[] Records => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];

    public Ran Ok()
    {
        Assert.True(Exit == 0, Error);
        return this;
    }

    public Ran Refused(params string[] said)
    {
        Assert.Equal(1, Exit);
        Assert.All(said, words => Assert.Contains(words, Error));
        return this;
    }
}

/// <summary>A service on a socket and a scratch folder, for one class of tests.</summary>
public sealed class Importing : IAsyncLifetime
{
    internal const string Entitlements = "spp.entitlement";
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("issuant-import-");

    internal TestIssuer Issuer { get; private set; }

    public async ValueTask InitializeAsync() => Issuer = await TestIssuer.StartAsync(new() { OnSocket = true });

    public async ValueTask DisposeAsync()
    {
        await Issuer.DisposeAsync();
        _folder.Delete(recursive: true);
    }

    internal static string Sample(string name) => Path.Combine(Repository.Root, "samples", name);

    internal string NewPath(string extension) => Path.Combine(_folder.FullName, $"{Guid.NewGuid():N}.{extension}");

    internal string Save(string text, string extension = "csv") => Save(Encoding.UTF8.GetBytes(text), extension);

    internal string Save(byte[] bytes, string extension = "csv")
    {
        var path = NewPath(extension);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    internal Task<Ran> DryAsync(string path, string model = Entitlements, params string[] options) => RunAsync(path, model, [.. options, "--dry-run"]);

    internal Task<Ran> RunAsync(string path, string model = Entitlements, params string[] options) =>
        Issuer.ImportAsync(path, model, options);
}

internal static class ImportCalls
{
    public static async Task<Ran> ImportAsync(
        this TestIssuer issuer, string path, string model, params string[] options)
    {
        using StringWriter output = new(), error = new();
        string[] service = ["--url", issuer.BaseUrl, "--key", TestIssuer.AdminKey];
        var exit = await new RootCommand { ImportCommand.Create() }
            .Parse(["import", path, "--model", model, .. service, .. options])
            .InvokeAsync(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        return new(exit, output.ToString().Trim(), error.ToString());
    }
}
