using Issuant.Application.Commands;
using Issuant.Domain;
using Issuant.Domain.Records;

namespace Issuant.Application.Types.Files;

internal static class ModelFile
{
    private static readonly SourceModelValidator Validator = new();

    /// <summary>Reads and validates a source model's JSON.</summary>
    public static Outcome<SourceModel> Read(string source)
    {
        try
        {
            var findings = new Findings();
            var model = Section.Read(JsonEntries.Read(DefinitionText.Clean(source)), "", findings, Model);
            return findings.Refusal ?? (Validator.Refuse(model) is { } refusal ? findings.Locate(refusal) : (Outcome<SourceModel>)model);
        }
        catch (FormatException problem)
        {
            return Refusal.Invalid("source", problem.Message);
        }
    }

    private static SourceModel Model(Section file)
    {
        var usual = new SourceModel(file.Text("name") ?? "");
        return usual with
        {
            Aliases = file.Names("aliases") is [_, ..] aliases ? aliases : null,
            Key = file.Text("key", usual.Key),
            Person = file.Text("person", usual.Person),
            Fields = file.Sections("fields", Field),
        };
    }

    private static ModelField Field(Section field) => new(field.Text("path") ?? "", field.Choice<FieldKind>("kind") ?? FieldKind.Text)
    {
        Required = field.Choice<Need>("required") ?? Need.Optional,
        Labels = field.Names("labels"),
        Options = field.Labels("options"),
        Open = field.Flag("open"),
        Keep = field.Flag("keep"),
        IfPresent = field.Flag("ifPresent"),
    };
}
