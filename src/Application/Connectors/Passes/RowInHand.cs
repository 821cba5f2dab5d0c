using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Records;

namespace Issuant.Application.Connectors.Passes;

/// <summary>A row on its way from the registry to the ledger.</summary>
internal sealed class RowInHand(FollowedModel model, ReadRow read, RegistryRow? known)
{
    public ReadRow Read => read;

    public string? Key { get; } = TextAt(read, model.Shape.Model.Key);

    public string? Person { get; } = TextAt(read, model.Shape.PersonPath("id"));

    public DateTimeOffset? WrittenAt => FieldValues.Moment(TextAt(read, ModelShape.WriteDate));

    public RegistryRow Before => known ?? new(model.Name, read.Id, RowState.Stored) { Person = Person };

    /// <summary>What is to be remembered of it. Null until that is decided.</summary>
    public RegistryRow? After { get; set; }

    /// <summary>Its record stays as it was.</summary>
    public void Refuse(string problem) => After = Before.In(RowState.Refused, problem);

    public void Supersede(string why) => After = Before.In(RowState.Superseding, why);

    private static string? TextAt(ReadRow row, string path)
    {
        var text = row.Record is null ? null : ModelShape.At(row.Record, path)?.ToString().Trim();
        return string.IsNullOrEmpty(text) ? null : text;
    }
}
