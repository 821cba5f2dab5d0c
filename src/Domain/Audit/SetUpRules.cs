using Issuant.Domain.Batches;
using Issuant.Domain.Catalogues;
using Issuant.Domain.StatusLists;
using static Issuant.Domain.Audit.Rules;

namespace Issuant.Domain.Audit;

/// <summary>The rules of types, status lists and batches.</summary>
internal static class SetUpRules
{
    public static string? Defined(History history, TypeDefined defined)
    {
        var (definition, known) = (defined.Definition, history.Catalogue.Types.GetValueOrDefault(defined.Definition.Code)?.Current);
        return Unless(defined.Version == (known?.Number ?? 0) + 1, "The type's version is not the next one.")
            ?? Unless(known is null || known.Definition.SourceModel == definition.SourceModel, "The type was made from another model before.")
            ?? Unless(history.Catalogue.CurrentKey(definition.SigningAlgorithm) is not null, "No signing key has the type's algorithm.");
    }

    public static string? Reserved(History history, SlotsReserved reserved) => history.Lists.TryGetValue(reserved.ListId, out var list)
        ? Unless(reserved.Count > 0 && reserved == list.ReserveBlock(reserved.Stamp), "The block is not the list's next one, so it overlaps another or leaves a gap.")
        : "The log holds no such status list.";

    public static string? Planned(History history, BatchPlanned planned) => planned.Action switch
    {
        BatchAction.WithdrawKey => Unless(history.Catalogue.SigningKeys.Exists(key => key.Id == planned.Filter.KeyId && key.Compromised is not null), "The batch's key is not compromised."),
        BatchAction.RetireType => Unless(history.Catalogue.Types.GetValueOrDefault(planned.Filter.Type ?? "")?.Retired is not null, "The batch's type is not retired."),
        _ => Unless(history.Catalogue.Types.ContainsKey(planned.Filter.Type ?? ""), "The batch's type is unknown."),
    };

    // These two kinds follow from another change, and start without being counted.
    public static string? Started(BatchJob batch, BatchStarted started) =>
        batch is { Action: BatchAction.RetireType or BatchAction.WithdrawKey, State: BatchState.Counting } ? null : batch.Start(started.Stamp).Refusal?.Message;
}
