using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Records;
using Issuant.Domain.Records;

namespace Issuant.Application.Connectors.Plans;

/// <summary>What to read of one of Odoo's models, and which of its links and lists to read on into.</summary>
/// <param name="Path">
/// From the followed model to this one, as in <c>partner_id.reg_ids</c>. Empty for that model.
/// </param>
/// <param name="IsWatched">Whether a poll can find its changes, and the followed rows that they touch.</param>
/// <param name="StoredField">Any field that only a row that exists can give.</param>
internal sealed record Source(
    string Model,
    string Path,
    IReadOnlyDictionary<string, OdooField> Fields,
    IReadOnlyDictionary<string, Source> Links,
    bool IsWatched,
    string StoredField)
{
    public string[] FieldNames => ["id", .. Fields.Keys];

    public IEnumerable<Source> WithLinked() => Links.Values.SelectMany(link => link.WithLinked()).Prepend(this);
}

/// <summary>A model that a credential type uses, as the registry has it.</summary>
/// <param name="Signature">Changes when its rows would be read or judged differently.</param>
internal sealed record FollowedModel(ModelShape Shape, Source Root, string Signature)
{
    /// <summary>Issuant's name for it, which may differ from the registry's.</summary>
    public string Name => Shape.Model.Name;

    /// <summary>Where the person of each row is read from. It is the root where the rows are people.</summary>
    public Source? People => Root.WithLinked().FirstOrDefault(source => source.Path == PersonPath);

    /// <summary>False once all its types are retired: their credentials are still followed, but nobody new.</summary>
    public bool TakesNewRows { get; init; }

    /// <summary>
    /// Staff and companies share a table with registrants, and the built-in type has no use for them.
    /// </summary>
    public bool TakesOnlyRegistrants { get; init; }

    public bool RowsArePeople => Shape.Model.Person is SourceModel.Itself;

    private string PersonPath => RowsArePeople ? "" : Shape.Model.Person;
}

/// <summary>A problem of one model, or of the whole registry if it names none.</summary>
internal sealed record RegistryProblem(RegistryFault Fault, string Message, string? Model = null)
{
    public static RegistryProblem From(RegistryException problem, string? model = null) =>
        new(problem.Fault, problem.Message, model);
}

/// <param name="Notes">What an operator may want to know, and which stops nothing.</param>
internal sealed record ReadPlan(
    long CatalogueVersion,
    IReadOnlyList<FollowedModel> Models,
    IReadOnlyList<RegistryProblem> Problems,
    IReadOnlyList<string> Notes);
