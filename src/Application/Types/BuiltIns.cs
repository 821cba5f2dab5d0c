using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Issuant.Application.Types.Files;
using Issuant.Domain;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Application.Types;

/// <summary>The models and types that ship with this release.</summary>
internal static class BuiltIns
{
    public static readonly IReadOnlyList<SourceModel> Models = [.. Files(".model.json").Select(text => ModelFile.Read(text).Value)];

    public static readonly IReadOnlyList<TypeDefinition> Types =
        [.. Files(".type.json").Select(text => TypeFile.Read(text).Value.Types[0].Definition)];

    private static readonly ConditionalWeakTable<TypeVersion, TypeVersion?> Successors = [];

    public static SourceModel? Model(string nameOrAlias) =>
        Models.FirstOrDefault(model => model.Name == nameOrAlias || model.Aliases?.Contains(nameOrAlias) is true);

    /// <summary>Today's built-in, if this version is an earlier release's.</summary>
    public static TypeVersion? SuccessorOf(TypeVersion version) => Successors.GetValue(version, FindSuccessor);

    /// <summary>The claims, with those that today's built-in counts as cosmetic as they were issued.</summary>
    public static JsonObject WithCosmeticsOf(JsonObject issued, JsonObject claims, string code)
    {
        var mixed = claims.DeepClone().AsObject();
        foreach (var name in Types.Single(type => type.Code == code).CosmeticClaims)
        {
            if (issued[name] is { } value)
                mixed[name] = value.DeepClone();
            else
                mixed.Remove(name);
        }

        return mixed;
    }

    private static TypeVersion? FindSuccessor(TypeVersion version)
    {
        var shipped = Types.FirstOrDefault(type => type.Code == version.Code);
        var isOutdated = shipped is not null && version.Defined.By is Actors.System && !DefinitionFile.Same(version.Definition, shipped);
        return isOutdated ? version with { Definition = shipped! } : null;
    }

    private static IEnumerable<string> Files(string ending)
    {
        var assembly = typeof(BuiltIns).Assembly;
        var names = assembly.GetManifestResourceNames().Where(name => name.EndsWith(ending, StringComparison.Ordinal));
        foreach (var name in names.Order(StringComparer.Ordinal))
        {
            using var file = new StreamReader(assembly.GetManifestResourceStream(name)!);
            yield return file.ReadToEnd();
        }
    }
}
