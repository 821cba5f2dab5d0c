using System.Text.RegularExpressions;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Application.Connectors.Plans;

internal enum Want
{
    /// <summary>The model file lists it, so a registry without it cannot be read.</summary>
    Required,
    /// <summary>It may end or pause a credential, so a registry without it gets a note.</summary>
    Expected,
    IfPresent,
    /// <summary>It looks like a field in a type's jq, but may belong to any value there.</summary>
    Guessed,
}

internal sealed record WantedField(string Path, Want Want);

/// <summary>The fields that a model's records need, before it is known which the registry has.</summary>
internal static partial class WantedFields
{
    private const int MaxGuessedSteps = 4;

    private static readonly string[] ContactFields =
    [
        .. Person.ProfileFields,
        PersonPhones.Phone,
        $"{PersonPhones.List}.phone_no",
        $"{PersonPhones.List}.phone_sanitized",
        $"{PersonPhones.List}.{Person.Disabled}",
    ];

    /// <param name="builtIn">
    /// It lists all that a built-in type reads, which an operator's version of it may not.
    /// </param>
    public static WantedField[] Of(ModelShape shape, SourceModel? builtIn, IEnumerable<TypeDefinition> ownTypes)
    {
        var contacts = ContactFields.Select(shape.PersonPath).ToArray();
        Want IfPresent(ModelField field) =>
            field.Keep is true || field.Path == shape.PersonPath(Person.Disabled) ? Want.Expected : Want.IfPresent;
        Want WantOf(ModelField field) =>
            field.IfPresent is true || contacts.Contains(field.Path) ? IfPresent(field) : Want.Required;

        WantedField[] wanted =
        [
            new(shape.Model.Key, Want.Required),
            new(shape.PersonPath("id"), Want.Required),
            .. shape.Model.Fields.Select(field => new WantedField(field.Path, WantOf(field))),
            .. (builtIn?.Fields ?? []).Select(field => new WantedField(field.Path, IfPresent(field))),
            .. contacts.Select(path => new WantedField(path, Want.IfPresent)),
            new(ModelShape.WriteDate, Want.IfPresent),
            .. ownTypes.SelectMany(PathsIn).Select(path => new WantedField(path, Want.Guessed)),
        ];
        return [.. wanted.DistinctBy(field => field.Path)];
    }

    private static IEnumerable<string> PathsIn(TypeDefinition type)
    {
        string?[] programs =
        [
            type.EligibleWhen, type.SuspendWhen, type.RevocationCause, type.NotBefore, type.NotAfter, type.Mapping,
            .. type.Checks.Select(check => check.Condition),
        ];
        var paths = programs.OfType<string>()
            .SelectMany(program => JqPath().Matches(program))
            .Select(path => path.Value);

        // With no mapping, the claims are the record's own fields.
        var claims = type.Mapping is null ? type.AlwaysDisclosed.Concat(type.SelectivelyDisclosable) : [];
        return paths.Concat(claims).Select(path => string.Join('.', Steps(path)));
    }

    private static IEnumerable<string> Steps(string path) =>
        FieldName().Matches(path).Take(MaxGuessedSteps).Select(step => step.Value);

    // As in .partner_id.reg_ids[0].value
    [GeneratedRegex(@"(?<![\w\])])(\.[a-z_][A-Za-z0-9_]*(\[[0-9]*\])?\??)+")]
    private static partial Regex JqPath();

    [GeneratedRegex("[A-Za-z_][A-Za-z0-9_]*")]
    private static partial Regex FieldName();
}
