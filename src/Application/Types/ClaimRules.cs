using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Records;

namespace Issuant.Application.Types;

/// <summary>Turns a mapping's output into claims that may be signed.</summary>
internal static class ClaimRules
{
    public const int MaxValues = 2000;

    /// <summary>SD-JWT VC keeps <c>status</c> for the status reference, so a record's own goes out under this name.</summary>
    public const string RecordStatus = "recordStatus";

    public static readonly string[] Reserved =
        ["iss", "sub", "aud", "iat", "nbf", "exp", "jti", "cnf", "vct", "vct#integrity", "aka_vcts", "_sd", "_sd_alg", "..."];

    /// <exception cref="FormatException">The output cannot be signed; the message says why.</exception>
    public static JsonObject Clean(JsonNode? output)
    {
        if (output is not JsonObject mapped)
            throw new FormatException("It must yield an object.");
        if (Reserved.FirstOrDefault(mapped.ContainsKey) is { } reserved)
            throw new FormatException($"It yields \"{reserved}\", a name that the credential format keeps for itself.");

        var budget = MaxValues;
        var claims = Clean(mapped, "", ref budget) as JsonObject ?? [];
        if (claims.Remove("status", out var status) && !claims.TryAdd(RecordStatus, status))
            throw new FormatException($"It yields both \"status\" and \"{RecordStatus}\", and the first is issued under the second's name.");
        return claims;
    }

    // An absent claim is left out.
    private static JsonNode? Clean(JsonNode? value, string path, ref int budget)
    {
        if (--budget < 0)
            throw new FormatException($"It yields more than {MaxValues} values.");

        switch (value)
        {
            case JsonObject members:
                var kept = new JsonObject();
                foreach (var (name, member) in members)
                {
                    if (name is "_sd" or "...")
                        throw new FormatException($"It yields \"{name}\", a name that the credential format keeps for itself.");
                    if (Clean(member, path is "" ? name : $"{path}.{name}", ref budget) is { } clean)
                        kept[name] = clean;
                }

                return kept.Count > 0 ? kept : null;
            case JsonArray items:
                var elements = new JsonArray();
                foreach (var item in items)
                    elements.Add(Clean(item, path, ref budget));
                return elements;
            case not null when value.GetValueKind() is JsonValueKind.Number && !(Math.Abs(value.GetValue<double>()) < FieldValues.FirstInexactInteger):
                throw new FormatException($"\"{path}\" is too large to stay exact as a number. Keep an identifier as text.");
            default:
                return value?.DeepClone();
        }
    }
}
