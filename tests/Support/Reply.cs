using System.Text.Json.Nodes;

namespace Issuant.Tests.Support;

internal sealed record Reply(int Status, IReadOnlyDictionary<string, string> Headers, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text);

    public string Error => (string)Json["error"];

    public JsonNode Ok()
    {
        Assert.True(Status == 200, $"Expected 200, got {Status}: {Text}");
        return Json;
    }
}
