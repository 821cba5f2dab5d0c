using System.Text;
using Issuant.Api;
using Issuant.Tests.Support;

namespace Issuant.Tests.Types;

public sealed class TypesFolderTests : IDisposable
{
    private const string Card = """{ "code": "Card", "sourceModel": "m", "validityDays": 10 }""";

    private readonly string _folder = Directory.CreateTempSubdirectory("issuant-types").FullName;

    [Fact]
    public async Task Only_a_changed_file_adds_a_version()
    {
        Save("card.json", Card);
        await using var issuer = await StartAsync();
        (await issuer.SendTypeAsync(Card.Replace("10", "20"))).Accepted();

        Save("card.json", $"// Saved again.\r\n{Card}");
        Assert.Equal("""{"version":2,"validityDays":20}""", await AfterAnotherStartAsync(issuer));

        Save("card.json", Card.Replace("10", "30"));
        Assert.Equal("""{"version":3,"validityDays":30}""", await AfterAnotherStartAsync(issuer));

        (await issuer.MutateAsync("retireCredentialType", new { code = "Card" })).Accepted();
        await AfterAnotherStartAsync(issuer);
        Assert.NotNull((await issuer.GraphQLAsync("""{ credentialType(code: "Card") { retiredAt } }"""))["retiredAt"]);
    }

    [Theory]
    [InlineData("other.json", "{\n\"cod\": \"A\" }", "other.json, in Issuant__TypesDir: cod: Is not known. The nearest is code. (line 2)")]
    [InlineData("other.json", Card, "other.json, in Issuant__TypesDir: Card is in card.json too.")]
    public async Task A_bad_file_stops_start_up_with_its_name(string name, string text, string error)
    {
        Save("card.json", Card);
        Save(name, text);

        Assert.EndsWith(error, (await Assert.ThrowsAsync<StartupException>(() => StartAsync(onSocket: true))).Message);
    }

    [Fact]
    public async Task A_folder_of_too_many_files_is_refused_before_one_is_read()
    {
        for (var i = 0; i <= Api.Types.TypesFolder.MaxFiles; i++)
            Save($"{i}.json", "not a type");

        Assert.EndsWith("at most 500 files.", (await Assert.ThrowsAsync<StartupException>(() => StartAsync(onSocket: true))).Message);
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    private static async Task<string> AfterAnotherStartAsync(TestIssuer issuer)
    {
        await using var node = await issuer.AnotherNodeAsync();
        return (await node.GraphQLAsync("""{ credentialType(code: "Card") { version validityDays } }""")).ToJsonString();
    }

    private Task<TestIssuer> StartAsync(bool onSocket = false) => TestIssuer.StartAsync(new() { OnSocket = onSocket, Settings = { ["Issuant:TypesDir"] = _folder } });

    private void Save(string name, string text) => File.WriteAllText(Path.Combine(_folder, name), text, Encoding.Unicode);
}
