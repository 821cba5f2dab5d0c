using Issuant.Application.People;
using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Application.Ledgers;

internal sealed record NewPerson(Guid Id, Guid Lookup, Guid DidLookup, Sealed WrappedKey, Sealed Profile, ContactLookups Contacts);

internal sealed record NewProfile(Guid PersonId, long Revision, Sealed Profile, ContactLookups Contacts);

internal sealed record NewRecord(Guid Id, Guid Lookup, Guid PersonId);

internal sealed record SpentProof(Guid Id, DateTimeOffset ForgetAt);

internal sealed record Erasure(Guid PersonId, Guid Lookup, IReadOnlyList<OpenFile> Files);

/// <summary>What one command wants written: all of it or none, and only if what it read still stands.</summary>
internal sealed class Change(Dossier read, Stamp stamp)
{
    private readonly List<DomainEvent> _events = [];

    public Stamp Stamp => stamp;

    public DateTimeOffset Now => stamp.At;

    public Dossier Read => read;

    public IReadOnlyList<DomainEvent> Events => _events;

    public NewPerson? NewPerson { get; set; }

    public NewProfile? NewProfile { get; set; }

    /// <summary>Takes over the look-up of the record that was read, if there was one.</summary>
    public NewRecord? NewRecord { get; set; }

    public IReadOnlyList<SpentProof> Proofs { get; set; } = [];

    public Erasure? Erasure { get; set; }

    /// <summary>The look-up of an erased person who may come back.</summary>
    public Guid? LiftsErasure { get; set; }

    /// <summary>A stream outside any record's file, with the number of events it had when read.</summary>
    public (Guid Id, long Version)? Expects { get; set; }

    /// <summary>Goes into Wolverine's outbox in the same commit.</summary>
    public object? Message { get; set; }

    /// <summary>One more message for each delivery that its events queue.</summary>
    public IReadOnlyList<object> Deliveries { get; set; } = [];

    public bool WritesAnything => _events.Count > 0 || NewProfile is not null;

    /// <summary>A known person whose profile its new record copies. It loses if that profile has changed.</summary>
    public Person? CopiesProfileOf => NewRecord is not null && NewProfile is null ? read.Named : null;

    /// <summary>Whether it changes what any other commit, on any node, may have relied on.</summary>
    public bool IsExclusive => Erasure is not null || LiftsErasure is not null || _events.Exists(happened => happened is CatalogueEvent);

    /// <summary>Two changes that share one of these cannot share a commit.</summary>
    public IEnumerable<Guid> Keys =>
        new[] { read.Found?.File.Record.Id, NewPerson?.Lookup, NewProfile?.PersonId, NewRecord?.Lookup }
            .Append(CopiesProfileOf?.Id)
            .OfType<Guid>()
            .Concat(Proofs.Select(proof => proof.Id));

    public Guid NewId() => Guid.CreateVersion7(Now);

    public void Append(params IEnumerable<DomainEvent> events) => _events.AddRange(events);

    public Refusal? Apply(Decision decision)
    {
        Append(decision.Events);
        return decision.Refusal;
    }

    /// <summary>Leaves it with nothing to write.</summary>
    public void Discard()
    {
        _events.Clear();
        NewProfile = null;
    }
}
