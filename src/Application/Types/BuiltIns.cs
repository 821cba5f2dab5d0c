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
    private const string Folder = "built-in/";

    public static readonly IReadOnlyList<string> FileNames = typeof(BuiltIns).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
        .Select(name => name[Folder.Length..])
        .Order(StringComparer.Ordinal)
        .ToArray();

    public static readonly IReadOnlyList<SourceModel> Models =
        [.. Files(".model.json").Select(text => ModelFile.Read(text).Value)];

    public static readonly IReadOnlyList<TypeDefinition> Types =
        [.. Files(".type.json").Select(text => TypeFile.Read(text).Value.Types[0].Definition)];

    private static readonly ConditionalWeakTable<TypeVersion, TypeVersion?> Successors = [];

    public static SourceModel? Model(string nameOrAlias) =>
        Models.FirstOrDefault(model => model.Name == nameOrAlias || model.Aliases?.Contains(nameOrAlias) is true);

    /// <param name="fileName">One of <see cref="FileNames"/>.</param>
    public static string Text(string fileName)
    {
        using var file = new StreamReader(typeof(BuiltIns).Assembly.GetManifestResourceStream(Folder + fileName)!);
        return file.ReadToEnd();
    }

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
        if (shipped is null || version.Defined.By is not Actors.System)
            return null;

        return DefinitionFile.Same(version.Definition, shipped) ? null : version with { Definition = shipped };
    }

    private static IEnumerable<string> Files(string ending) =>
        FileNames.Where(name => name.EndsWith(ending, StringComparison.Ordinal)).Select(Text);
}
