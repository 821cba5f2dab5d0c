using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>A record as it is about to stand, with what each of its types makes of it.</summary>
internal sealed record RecordVersion(RecordContent Content, Person Owner, IReadOnlyList<Judgement> Judgements)
{
    public string[] SupportsAt(DateTimeOffset now) => Judgements
        .Where(judgement => judgement.Current.RefusalAt(now) is null)
        .Select(judgement => judgement.Type.Code)
        .ToArray();

    public RecordFile Replace(RecordFile file, Change change)
    {
        var id = file.Record.Id;
        var number = file.Record.Version + 1;
        var content = Content.Seal(id, number, Owner);
        var changed = new RecordChanged(id, number, content, SupportsAt(change.Now), change.Stamp);
        change.Append(changed);
        return file.After(changed);
    }

    /// <summary>Brings the file's offers and credentials into line with it.</summary>
    /// <param name="supportedBefore">The types that the version before supported. Null if nothing changed.</param>
    /// <param name="mayOffer">If false, its offers are withheld.</param>
    public RecordFile Follow(RecordFile file, IReadOnlyList<string>? supportedBefore, bool mayOffer, Change change)
    {
        foreach (var judgement in Judgements)
        {
            var newlySupported = supportedBefore?.Contains(judgement.Type.Code) is false;
            var events = RecordDecider.Follow(file, judgement, newlySupported, change.NewId(), change.Stamp, !mayOffer);
            change.Append(events);
            file = file.After(events);
        }

        return file;
    }
}
