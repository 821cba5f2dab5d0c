using System.Security.Cryptography;
using System.Text.Json;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Records;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Application.Connectors.Plans;

/// <summary>
/// Learns from <c>fields_get</c> which generation of models the registry has, and which fields. Use it once.
/// </summary>
internal sealed class Planner(OdooClient odoo, Catalogue catalogue, CancellationToken cancellation)
{
    private readonly Dictionary<string, Dictionary<string, OdooField>> _described = [];
    private readonly List<string> _notes = [];

    /// <param name="followedBefore">These stay followed when their types are retired.</param>
    public async Task<ReadPlan> PlanAsync(IEnumerable<string> followedBefore)
    {
        var inUse = catalogue.Types.Values.Where(type => type.Retired is null).Select(catalogue.ModelOf);

        // People come last, because their benefits are the more urgent.
        var models = inUse.Union(followedBefore)
            .Select(catalogue.Model)
            .OrderBy(model => model.Person is SourceModel.Itself);

        List<FollowedModel> followed = [];
        List<RegistryProblem> problems = [];
        foreach (var model in models)
        {
            try
            {
                if (await PlanModelAsync(model) is { } found)
                    followed.Add(found);
            }
            catch (RegistryException problem) when (!problem.StopsEverything)
            {
                problems.Add(RegistryProblem.From(problem, model.Name));
            }
        }

        return new(catalogue.Version, followed, problems, _notes);
    }

    private async Task<FollowedModel?> PlanModelAsync(SourceModel model)
    {
        if (await NameInRegistryAsync(model) is not { } name)
        {
            _notes.Add($"The registry has no model {model.Name}, so that is not followed.");
            return null;
        }

        var shape = ModelShape.Of(model);
        var types = catalogue.TypesOf(model.Name).ToArray();
        var versions = types.SelectMany(type => type.Versions).ToArray();
        var ownVersions = versions.Where(version => version.Defined.By is not Actors.System);
        var ownTypes = ownVersions.Select(version => version.Definition).ToArray();
        var hasBuiltIn = versions.Any(version => version.Defined.By is Actors.System);
        var wanted = WantedFields.Of(shape, hasBuiltIn ? BuiltIns.Model(model.Name) : null, ownTypes);
        var root = await SourceAsync(name, name, "", wanted, isSearchable: true);
        if (!root.IsWatched)
            _notes.Add($"{name} has no write_date, so only a sweep sees its changes.");

        return new(shape, root, SignatureOf(model, root, types))
        {
            TakesNewRows = types.Any(type => type.Retired is null),
            TakesOnlyRegistrants = ownTypes is [],
        };
    }

    private async Task<string?> NameInRegistryAsync(SourceModel model)
    {
        var aliases = catalogue.Aliases.Where(alias => alias.Value == model.Name).Select(alias => alias.Key);
        foreach (var name in aliases.Prepend(model.Name))
        {
            try
            {
                await DescribeAsync(name);
                return name;
            }
            catch (RegistryException problem) when (problem.Fault is RegistryFault.UnknownModel)
            {
                // The other generation may have it.
            }
        }

        return null;
    }

    /// <param name="wanted">With paths that start at <paramref name="model"/>.</param>
    private async Task<Source> SourceAsync(
        string rootModel, string model, string path, IEnumerable<WantedField> wanted, bool isSearchable)
    {
        var described = await DescribeAsync(model);
        var fields = new SortedDictionary<string, OdooField>(StringComparer.Ordinal);
        var links = new SortedDictionary<string, Source>(StringComparer.Ordinal);
        foreach (var step in Step.Split(wanted).Where(step => step.Name is not "id"))
        {
            var stepPath = path is "" ? step.Name : $"{path}.{step.Name}";
            if (described.GetValueOrDefault(step.Name) is not { IsFile: false } field)
            {
                NoteMissing(rootModel, stepPath, step);
                continue;
            }

            fields[step.Name] = field;
            var required = step.Inside.FirstOrDefault(inner => inner.Want is Want.Required);
            if (field.Relation is null && required is not null)
                throw RegistryException.UnknownField(rootModel, $"{stepPath}.{required.Path}");

            var staysSearchable = isSearchable && field.IsSearchable;
            if (field.Relation is { } target && step.NeedsRowsOf(field))
                links[step.Name] = await SourceAsync(rootModel, target, stepPath, step.Inside, staysSearchable);
        }

        var isWatched = isSearchable && described.ContainsKey(ModelShape.WriteDate);
        return new(model, path, fields, links, isWatched, StoredFieldOf(described));
    }

    private static string StoredFieldOf(Dictionary<string, OdooField> described) => described
        .Where(field => field.Key is not "id" && field.Value is { IsStored: true, IsList: false })
        .Select(field => field.Key)
        .OrderByDescending(field => field is ModelShape.WriteDate)
        .FirstOrDefault("id");

    private void NoteMissing(string model, string path, Step step)
    {
        if (step.IsRequired)
            throw RegistryException.UnknownField(model, path);

        if (step.Own is Want.Expected)
            _notes.Add($"The registry has no field {path} in {model}, or hides it from this account.");

        if (step.IsOnlyGuessed)
            _notes.Add($"A type's jq names {path}, which {model} lacks in the registry. It is read as empty.");
    }

    private async Task<Dictionary<string, OdooField>> DescribeAsync(string model)
    {
        if (_described.TryGetValue(model, out var known))
            return known;

        var fields = await odoo.FieldsAsync(model, cancellation);

        // Odoo describes a model to anyone, so only a search shows whether the account may read it.
        await odoo.SearchAsync(model, [], ["id"], "id", limit: 1, cancellation);
        return _described[model] = fields;
    }

    private static string SignatureOf(SourceModel model, Source root, CredentialType[] types)
    {
        var parts = new
        {
            Model = model,
            Fields = root.WithLinked().Select(source => new { source.Model, source.Path, source.FieldNames }),
            Types = types.Select(type => new { type.Code, type.Current.Number, IsRetired = type.Retired is not null }),
        };
        var json = JsonSerializer.SerializeToUtf8Bytes(parts, StoredJson.Options);
        return Convert.ToHexStringLower(SHA256.HashData(json));
    }

    /// <summary>A field of one model, with what is wanted of the rows that it leads to.</summary>
    private sealed record Step(string Name, Want? Own, WantedField[] Inside)
    {
        public bool IsRequired =>
            Own is Want.Required || (Own is null or Want.Guessed && Inside.Any(inner => inner.Want is Want.Required));

        public bool IsOnlyGuessed => Own is null or Want.Guessed && Inside.All(inner => inner.Want is Want.Guessed);

        // A link comes as [id, name], which needs no right to the other model.
        public bool NeedsRowsOf(OdooField field) =>
            Inside.Any(inner => field.IsList || inner.Path is not ("id" or "name"));

        public static IEnumerable<Step> Split(IEnumerable<WantedField> wanted)
        {
            foreach (var group in wanted.GroupBy(field => field.Path.Split('.')[0]))
            {
                var own = group.FirstOrDefault(field => field.Path == group.Key);
                var start = group.Key.Length + 1;
                var inside = group
                    .Where(field => field != own)
                    .Select(field => field with { Path = field.Path[start..] });
                yield return new(group.Key, own?.Want, [.. inside]);
            }
        }
    }
}
