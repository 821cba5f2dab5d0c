using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Domain.Audit;

/// <summary>Every record's file, as it is now and as it was at one earlier time.</summary>
internal sealed class RecordFiles(DateTimeOffset? asOf)
{
    private const int NoFile = -1;

    // Places in a list and not references, so that the collector has no need to look through millions of entries.
    private readonly List<(RecordFile File, int PersonsPrevious)> _files = [];
    private readonly Dictionary<Guid, int> _placeOfPart = [];
    private readonly Dictionary<Guid, int> _lastPlaceOfPerson = [];
    private readonly Dictionary<int, RecordFile?> _asItWas = [];

    /// <summary>The files as they stood at the earlier time, if one was given.</summary>
    public IEnumerable<RecordFile> Reported => _files.Select((entry, place) => _asItWas.GetValueOrDefault(place, entry.File)).OfType<RecordFile>();

    /// <summary>The file that the event adds to, if there is one.</summary>
    public RecordFile? Of(DomainEvent happened) => PartNamedBy(happened) is { } id ? WithPart(id) : null;

    public RecordFile? WithPart(Guid id) => _placeOfPart.TryGetValue(id, out var place) ? _files[place].File : null;

    public IEnumerable<RecordFile> OfPerson(Guid personId)
    {
        for (var place = _lastPlaceOfPerson.GetValueOrDefault(personId, NoFile); place != NoFile; place = _files[place].PersonsPrevious)
            yield return _files[place].File;
    }

    public void Follow(DomainEvent happened)
    {
        if (happened is RecordCreated created)
        {
            Open(created);
        }
        else if (PartNamedBy(happened) is { } id)
        {
            var place = _placeOfPart[id];
            var (before, previous) = _files[place];
            var after = before.After(happened);
            _files[place] = (new(after.Record, Tight(after.Offers), Tight(after.Credentials)), previous);
            Note(happened, place, before);
        }
    }

    private void Open(RecordCreated created)
    {
        var place = _files.Count;
        _files.Add((RecordFile.Open(created), _lastPlaceOfPerson.GetValueOrDefault(created.PersonId, NoFile)));
        _lastPlaceOfPerson[created.PersonId] = place;
        Note(created, place, before: null);
    }

    private void Note(DomainEvent happened, int place, RecordFile? before)
    {
        if (happened is IOpensStream)
            _placeOfPart[happened.StreamId] = place;
        // What follows a later event rests on it, whatever a slow clock stamped on it.
        if (happened.Stamp.At > asOf)
            _asItWas.TryAdd(place, before);
    }

    private static Guid? PartNamedBy(DomainEvent happened) => happened switch
    {
        OfferCreated e => e.Basis.RecordId,
        CredentialIssued e => e.Basis.RecordId,
        RecordEvent or OfferEvent or IssuanceEvent or CredentialReported => happened.StreamId,
        RevocationEvent e => e.CredentialId,
        _ => null,
    };

    private static T[] Tight<T>(IReadOnlyList<T> items) => items as T[] ?? [.. items];
}
