using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Domain;
using Issuant.Domain.Records;
using Issuant.Formats;

namespace Issuant.Application.Records;

/// <summary>A record as understood. A null in <paramref name="Fields"/> is an explicit empty.</summary>
internal sealed record IncomingRecord(ModelShape Shape, string Key, string PersonId, JsonObject Fields)
{
    /// <summary>Whether it was read from the registry just now, and so counts whatever its date.</summary>
    public bool IsCurrent { get; init; }
}

/// <summary>Reads plain JSON and Odoo's RPC form into one spelling, and names every field that is wrong.</summary>
internal sealed class RecordReader
{
    public const int MaxKeyLength = 256;
    public const int MaxBytes = 64 * 1024;

    private readonly ModelShape _shape;
    private readonly List<FieldError> _errors = [];

    private RecordReader(ModelShape shape) => _shape = shape;

    public static Outcome<IncomingRecord> Read(JsonObject body, SourceModel model, PublicUrls urls)
    {
        var shape = ModelShape.Of(model);
        var reader = new RecordReader(shape);
        var fields = reader.Members(body, "");
        var errors = reader._errors;

        errors.AddRange([.. shape.Missing(fields, Need.Always).Where(missing => !errors.Exists(error => error.Field == missing.Field))]);
        if (ModelShape.At(fields, shape.PersonPath("wallet_did")) is { } did && Holders.ProblemWith(did.ToString(), urls) is { } problem)
            errors.Add(new(shape.PersonPath("wallet_did"), problem));

        var key = ModelShape.At(fields, model.Key)?.ToString() ?? "";
        if (key.Length > MaxKeyLength)
            errors.Add(new(model.Key, $"Must be at most {MaxKeyLength} characters."));

        return errors.Count > 0 ? Refusal.Invalid(errors) : new IncomingRecord(shape, key, shape.PersonIn(fields)["id"]!.ToString(), fields);
    }

    private JsonObject Members(JsonObject source, string prefix)
    {
        var members = new JsonObject();
        foreach (var (name, value) in source)
        {
            try
            {
                members[FieldValues.WithoutNul(name)] = Value(value, prefix + name);
            }
            catch (FormatException problem)
            {
                _errors.Add(new(prefix + name, problem.Message));
            }
        }

        return members;
    }

    private JsonNode? Value(JsonNode? value, string path)
    {
        if (value is null || (value.GetValueKind() is JsonValueKind.String && string.IsNullOrWhiteSpace(value.GetValue<string>())))
            return null;

        // Programs swap these as they save a file, and a difference that nobody can see must not supersede a credential.
        // A key or a person's id stays as written, because other routes find it so.
        if (value.AsText() is { } text && text.AsSpan().ContainsAny('\r', '\u00A0') && path != _shape.Model.Key && path != _shape.PersonPath("id"))
            value = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\u00A0', ' ');

        return (_shape.Field(path) ?? Guess(value, path)) switch
        {
            null => Undescribed(value, path),
            { Kind: not FieldKind.Boolean } when value.GetValueKind() is JsonValueKind.False => null,
            { Kind: FieldKind.Link } => Members(AsLink(value), $"{path}."),
            { Kind: FieldKind.Any } => Undescribed(value, path),
            var field => FieldValues.Read(value, field),
        };
    }

    // Odoo's conventions, for fields that the model does not describe.
    private static ModelField? Guess(JsonNode value, string path) => value switch
    {
        JsonValue when (path is "id" || path.EndsWith(".id", StringComparison.Ordinal)) => new(path, FieldKind.Id),
        _ when path.EndsWith("_id", StringComparison.Ordinal) && (IsPair(value) || value.GetValueKind() is JsonValueKind.False) => new(path, FieldKind.Link),
        _ => null,
    };

    private JsonNode? Undescribed(JsonNode value, string path) => value switch
    {
        JsonObject members => Members(members, $"{path}."),
        JsonArray items => new JsonArray([.. items.Select(item => Value(item, $"{path}[]"))]),
        _ when value.GetValueKind() is JsonValueKind.Number => FieldValues.Number(value),
        _ when value.GetValueKind() is JsonValueKind.String => FieldValues.Undescribed(value),
        _ => value.DeepClone(),
    };

    private static JsonObject AsLink(JsonNode value) => value switch
    {
        JsonObject members => members,
        JsonArray pair when IsPair(pair) => new() { ["id"] = pair[0]!.DeepClone(), ["name"] = pair[1]!.DeepClone() },
        _ when value.GetValueKind() is JsonValueKind.Number or JsonValueKind.String => new() { ["id"] = value.DeepClone() },
        _ => throw new FormatException("Must be a link: an object, an id, or [id, name]."),
    };

    private static bool IsPair(JsonNode value) => value is JsonArray and [JsonValue, JsonValue name] && name.GetValueKind() is JsonValueKind.String or JsonValueKind.False;
}
