using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Issuant.Application.People;
using Issuant.Domain;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>A model's fields by path, with those that every model has: its key, its person and <c>write_date</c>.</summary>
internal sealed class ModelShape
{
    public const string WriteDate = "write_date";
    private static readonly ConditionalWeakTable<SourceModel, ModelShape> Known = [];

    private readonly Dictionary<string, ModelField> _fields;
    private readonly HashSet<string> _keptInside;

    private ModelShape(SourceModel model)
    {
        Model = model;
        _fields = model.Fields.ToDictionary(field => field.Path);
        _fields.TryAdd(WriteDate, new(WriteDate, FieldKind.Datetime));
        _fields.TryAdd("create_date", new("create_date", FieldKind.Datetime));

        foreach (var path in (string[])[model.Key, PersonPath("id")])
            _fields[path] = (_fields.GetValueOrDefault(path) ?? new(path, FieldKind.Id)) with { Required = Need.Always };
        foreach (var path in Person.ProfileFields.Select(PersonPath))
            _fields.TryAdd(path, new(path, FieldKind.Text));
        // Inside a list, an undescribed step keeps whatever form it comes in.
        foreach (var parent in _fields.Keys.SelectMany(Parents).Where(parent => !IsInList(parent)).ToArray())
            _fields.TryAdd(parent, new(parent, FieldKind.Link));

        _keptInside = _fields.Values
            .Where(field => field.Keep is true)
            .SelectMany(field => Parents(field.Path))
            .ToHashSet();
    }

    public SourceModel Model { get; }

    public IReadOnlyDictionary<string, ModelField> Fields => _fields;

    public static ModelShape Of(SourceModel model) => Known.GetValue(model, unseen => new(unseen));

    public static JsonNode? At(JsonObject record, string path) =>
        path is SourceModel.Itself ? record : path.Split('.').Aggregate((JsonNode?)record, (node, name) => (node as JsonObject)?[name]);

    /// <summary>The field at a path. A list's items have the fields described under it, so <c>reg_ids[].value</c> is <c>reg_ids.value</c>.</summary>
    public ModelField? Field(string path) => _fields.GetValueOrDefault(path) ?? _fields.GetValueOrDefault(path.Replace("[].", ".", StringComparison.Ordinal));

    /// <summary>Whether its records show that their person is disabled, and so follow when that changes.</summary>
    public bool ShowsDisabled => _fields.ContainsKey(PersonPath(Person.Disabled));

    public bool KeepsInside(string link) => _keptInside.Contains(link);

    public bool HasFieldsInside(string path) =>
        _fields.Keys.Any(other => other.StartsWith($"{path}.", StringComparison.Ordinal));

    public string PersonPath(string field) => Model.Person is SourceModel.Itself ? field : $"{Model.Person}.{field}";

    public JsonObject PersonIn(JsonObject record) => At(record, Model.Person)!.AsObject();

    public IEnumerable<FieldError> Missing(JsonObject record, Need need) =>
        _fields.Values.Where(field => field.Required == need && At(record, field.Path) is null)
            .Select(field => Parents(field.Path).FirstOrDefault(parent => At(record, parent) is null) ?? field.Path)
            .Distinct().Select(path => new FieldError(path, "Is required."));

    private bool IsInList(string path) =>
        Parents(path).Any(parent => _fields.GetValueOrDefault(parent) is { Kind: FieldKind.Any, IfPresent: true });

    private static IEnumerable<string> Parents(string path) => path.Index().Where(letter => letter.Item is '.').Select(dot => path[..dot.Index]);
}
