using Issuant.Application.Types;
using Issuant.Application.Types.Files;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Api.Doctor;

/// <summary>Where a deployment goes without what the built-ins do, because an upgrade left its own in place.</summary>
internal static class BuiltInChecks
{
    private const string Check = "Built-ins";
    private const string ModelEnding = ".model.json";

    /// <summary>The fields that end or pause a credential, and what a type loses without them.</summary>
    private static readonly (string Field, string Harm)[] Endings =
    [
        (".payment_status", "does not end when it is paid"),
        (".disabled", "does not pause when its person is disabled"),
        (".cycle_id.state", "does not end with a cancelled cycle"),
        (".program_id.state", "does not end with its programme"),
    ];

    public static List<Finding> Run(Catalogue catalogue)
    {
        if (catalogue.Types.Values.Any(type => type.Retired is null && BuiltIns.SuccessorOf(type.Current) is not null))
        {
            const string Fix = "Start a node of this release, and run this again.";
            return [Finding.Warn(Check, "The database has another release's built-in types.", Fix)];
        }

        var modelFiles = BuiltIns.FileNames.Where(name => name.EndsWith(ModelEnding, StringComparison.Ordinal));
        return [.. modelFiles.Select(Shipped.From).SelectMany(shipped => On(shipped, catalogue))];
    }

    private static IEnumerable<Finding> On(Shipped shipped, Catalogue catalogue)
    {
        var model = catalogue.Model(shipped.Model.Name);
        var type = catalogue.Types.GetValueOrDefault(shipped.Type.Code);
        if (type is null || catalogue.ModelOf(type) != model.Name)
        {
            yield return KeptModel(shipped, model, isCodeTaken: type is not null);
            yield break;
        }

        // Whoever retired it wants none of this.
        if (type.Retired is not null)
            yield break;

        foreach (var alias in shipped.Model.Aliases ?? [])
        {
            if (catalogue.Resolve(alias) != model.Name)
                yield return KeptAlias(shipped, alias, catalogue);
        }

        if (LackedFields(model, shipped.Model) is [_, ..] fields)
        {
            yield return Finding.Warn(
                Check,
                $"Your own version of the model {model.Name} lacks today's rules for {string.Join(", ", fields)}.",
                $"Take them from {Printed(shipped.ModelFileName)}, and define the model again.");
        }

        if (Harms(type.Current.Definition, shipped.Type) is [_, ..] harms)
        {
            yield return Finding.Warn(
                Check,
                $"Your own version of {type.Code} {string.Join(", and ", harms)}.",
                $"Take today's rules from {Printed(shipped.TypeFileName)}, and define the type again. "
                + "Credentials keep the rules of their version until you reissue them.");
        }
    }

    private static Finding KeptModel(Shipped shipped, SourceModel model, bool isCodeTaken)
    {
        var code = isCodeTaken ? ", under a new code" : "";
        return Finding.Warn(
            Check,
            $"{model.Name} keeps its key, {model.Key}, and has no built-in {shipped.Type.Code}, "
            + "because that model or that code was in use before the upgrade.",
            $"To switch, define the model from {Printed(shipped.ModelFileName)} with \"key\": \"{model.Key}\", "
            + $"and then the type from {Printed(shipped.TypeFileName)}{code}. "
            + "Each approved record is then offered when it is next sent.");
    }

    private static Finding KeptAlias(Shipped shipped, string alias, Catalogue catalogue)
    {
        var model = shipped.Model;
        var own = catalogue.Model(alias);
        var isInUse = catalogue.Models.ContainsKey(alias) || catalogue.Models[model.Name][^1].Stamp.By is Actors.System;
        var unless = isInUse ? "" : $" If it has no records and no type, add it to the aliases of {model.Name}.";
        return Finding.Warn(
            Check,
            $"{alias} is a model of its own, which keeps its key, {own.Key}, and gets no {shipped.Type.Code}.",
            $"To switch, send its records as {model.Name}, whose key is {catalogue.Model(model.Name).Key}, "
            + $"and retire any type of yours that would offer them too.{unless}");
    }

    private static string[] LackedFields(SourceModel own, SourceModel shipped)
    {
        bool IsLacked(ModelField field)
        {
            var described = own.Fields.FirstOrDefault(other => other.Path == field.Path);
            var path = $".{field.Path}";
            if (described is null)
                return Array.Exists(Endings, ending => path.EndsWith(ending.Field, StringComparison.Ordinal));
            if (field.Keep is true && described.Keep is not true)
                return true;

            var refusesOthers = described is { Kind: FieldKind.Selection, Open: not true };
            return refusesOthers && field.Options?.Keys.Except(described.Options?.Keys ?? []).Any() is true;
        }

        return [.. shipped.Fields.Where(IsLacked).Select(field => field.Path)];
    }

    private static string[] Harms(TypeDefinition own, TypeDefinition shipped)
    {
        var unread = Endings.Where(ending => Reads(shipped, ending.Field) && !Reads(own, ending.Field));
        var harms = unread.Select(ending => ending.Harm).ToList();
        if (shipped.NotBefore is not null && own.NotBefore is null)
            harms.Add("is valid before valid_from");
        return [.. harms];
    }

    private static bool Reads(TypeDefinition type, string field) =>
        $"{type.EligibleWhen} {type.SuspendWhen}".Contains(field, StringComparison.Ordinal);

    private static string Printed(string file) => $"\"issuant doctor built-in {file}\"";

    private sealed record Shipped(string ModelFileName, SourceModel Model, string TypeFileName, TypeDefinition Type)
    {
        public static Shipped From(string modelFile)
        {
            var typeFile = modelFile.Replace(ModelEnding, ".type.json", StringComparison.Ordinal);
            var model = ModelFile.Read(BuiltIns.Text(modelFile)).Value;
            return new(modelFile, model, typeFile, BuiltIns.Types.Single(type => type.SourceModel == model.Name));
        }
    }
}
