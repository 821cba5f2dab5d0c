using System.Text.Json.Nodes;

namespace Issuant.Tests.Support;

internal static class Samples
{
    private static int _people = 1_000_000;

    public static JsonObject Read(string name) => JsonNode.Parse(File.ReadAllText(Path.Combine(Repository.Root, "samples", name))).AsObject();

    public static int NewId() => Interlocked.Increment(ref _people);

    /// <summary>The sample entitlement, under a new key and for a new person.</summary>
    public static JsonObject Entitlement()
    {
        var id = NewId();
        return Read("entitlement.json").With("code", $"ENT-{id}").With("partner_id.id", id);
    }

    /// <summary>A copy with one dotted path set.</summary>
    public static JsonObject With(this JsonObject record, string path, JsonNode value) => record.Edit(path, (parent, name) => parent[name] = value?.DeepClone());

    public static JsonObject Without(this JsonObject record, string path) => record.Edit(path, (parent, name) => parent.Remove(name));

    public static string Code(this JsonObject entitlement) => (string)entitlement["code"];

    public static string SubjectId(this JsonObject record) => record["partner_id"]["id"].ToString();

    private static JsonObject Edit(this JsonObject record, string path, Action<JsonObject, string> edit)
    {
        var (copy, steps) = (record.DeepClone().AsObject(), path.Split('.'));
        edit(steps[..^1].Aggregate(copy, (parent, name) => parent[name].AsObject()), steps[^1]);
        return copy;
    }
}
