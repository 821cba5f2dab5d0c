using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api;
using Issuant.Api.Verification;
using Issuant.Tests.Database;
using Issuant.Tests.Support;

namespace Issuant.Tests.Verification;

public sealed class OfflineVerifyTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("issuant-verify-");
    private readonly Specimen _specimen = new() { Binding = null };

    private string BundleFile => Path.Combine(_folder.FullName, "bundle.json");

    [Fact]
    public async Task A_saved_bundle_verifies_after_the_service_has_gone()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { OnSocket = true });
        var (good, revoked) = (await Holding.NewAsync(issuer), await Holding.NewAsync(issuer));
        await issuer.OrderAsync("revoke", revoked.Held.Id);
        Assert.Equal(0, (await ProgramAsync("bundle", "--out", BundleFile, "--url", issuer.BaseUrl, "--key", await issuer.CreateApiKeyAsync("VERIFIER"))).Exit);
        await issuer.DisposeAsync();

        issuer.CatchUpWithRealTime();
        var yes = await ProgramAsync("verify", good.Present("shop", "n1", "beneficiaryName"), "--bundle", BundleFile, "--audience", "shop", "--nonce", "n1");
        var no = await ProgramAsync("verify", revoked.Held.Encoded, "--bundle", BundleFile);

        Assert.Equal((0, 1), (yes.Exit, no.Exit));
        Assert.Matches("(?s)^YES.*The bundle is .* old.*María Peña", yes.Output);
        Assert.Matches(@"(?s)^NO \(revoked\).*The bundle is .* old", no.Output);
        Assert.DoesNotContain("María", no.Output);
    }

    [Theory]
    [InlineData(-200, "less than a minute", true)]
    [InlineData(60, "1 minute", true)]
    [InlineData(3 * 3600, "3 hours", true)]
    [InlineData(3 * 86400, "3 days", false)]
    public async Task It_says_how_old_the_bundle_is_and_says_no_once_its_lists_expire(int seconds, string age, bool valid)
    {
        (_specimen.Payload["exp"], _specimen.List["exp"]) = (_specimen.Now + (30 * 86400), _specimen.Now + 86400);
        Save(_specimen.Bundle.ToJson().ToString());

        var (text, json) = (await RunAsync(seconds), JsonNode.Parse((await RunAsync(seconds, json: true)).Report));

        Assert.Equal(valid, text.Valid);
        Assert.Contains($"The bundle is {age} old (saved 2030-01-01 12:00 UTC)", text.Report);
        Assert.Equal((valid ? null : "status_list_expired", Math.Max(seconds, 0)), ((string)json["error"], (int)json["bundle"]["ageSeconds"]));
    }

    [Fact]
    public async Task Files_as_Windows_saves_them_are_read()
    {
        var file = Path.Combine(_folder.FullName, "presentation.txt");
        File.WriteAllText(file, string.Join("\r\n", _specimen.Present().Chunk(76).Select(line => new string(line))), Encoding.Unicode);
        File.WriteAllText(BundleFile, _specimen.Bundle.ToJson().ToString(), Encoding.Unicode);

        Assert.True((await RunAsync(argument: file)).Valid);
    }

    [Fact]
    public async Task What_cannot_be_judged_is_an_error_that_names_the_cause()
    {
        async Task<string> ErrorAsync(int seconds = 0, string argument = null) => (await Assert.ThrowsAsync<StartupException>(() => RunAsync(seconds, argument: argument))).Message;

        Assert.Contains("bundle.json cannot be read", await ErrorAsync());
        Save("{}");
        Assert.Contains("Its format is not", await ErrorAsync());
        Save(_specimen.Bundle.ToJson().ToString());
        Assert.Contains("Set the clock", await ErrorAsync(seconds: -3600));
        Assert.Contains("nor a file", await ErrorAsync(argument: "absent.txt"));
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private static async Task<(int Exit, string Output)> ProgramAsync(params string[] arguments)
    {
        using var program = Process.Start(new ProcessStartInfo(ServiceProcess.Dotnet, [Path.Combine(AppContext.BaseDirectory, "issuant.dll"), .. arguments]) { RedirectStandardOutput = true });
        var output = await program.StandardOutput.ReadToEndAsync();
        await program.WaitForExitAsync();
        return (program.ExitCode, output);
    }

    private void Save(string text) => File.WriteAllText(BundleFile, text);

    private Task<(bool Valid, string Report)> RunAsync(int seconds = 0, bool json = false, string argument = null) =>
        OfflineCommand.RunAsync(argument ?? _specimen.Present(), BundleFile, new(), json, Stream.Null, DateTimeOffset.FromUnixTimeSeconds(_specimen.Now + seconds), CancellationToken.None);
}
