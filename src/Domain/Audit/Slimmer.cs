using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Domain.Audit;

/// <summary>Drops what no rule reads and shares what repeats, because a replay keeps every record's file in memory.</summary>
internal sealed class Slimmer
{
    private const int KeptOfSlot = 20;
    private static readonly Sealed Dropped = new("");

    private readonly Dictionary<string, string> _texts = [];
    private readonly Dictionary<string, IReadOnlyList<string>> _lists = [];
    private Stamp? _lastStamp;

    /// <summary>The end of a slot's hash is enough to tell whether two events name the same slot.</summary>
    public static StatusSlot Slim(StatusSlot slot) =>
        slot.Index.Base64.Length > KeptOfSlot ? slot with { Index = new(slot.Index.Base64[^KeptOfSlot..]) } : slot;

    public DomainEvent Slim(DomainEvent happened) => happened switch
    {
        RecordCreated e => e with { Model = Shared(e.Model), Content = Dropped, Supports = Shared(e.Supports), Stamp = Shared(e.Stamp) },
        RecordChanged e => e with { Content = Dropped, Supports = Shared(e.Supports), Stamp = Shared(e.Stamp) },
        OfferCreated e => e with { Basis = Slim(e.Basis), Stamp = Shared(e.Stamp) },
        CredentialIssued e => e with { Basis = Slim(e.Basis), Claims = Dropped, Copies = Slim(e.Copies), Stamp = Shared(e.Stamp) },
        OfferDeferred e => e with { Keys = Dropped },
        CredentialCopied e => e with { Copies = Slim(e.Copies) },
        RevocationEvent e => e with { Reason = null, Stamp = Shared(e.Stamp) },
        _ => happened,
    };

    private static Copy[] Slim(IReadOnlyList<Copy> copies) => [.. copies.Select(copy => new Copy(Slim(copy.Slot), "", null))];

    private Basis Slim(Basis basis) => basis with { Type = Shared(basis.Type), Fingerprint = "" };

    private Stamp Shared(Stamp stamp) => _lastStamp = stamp == _lastStamp ? _lastStamp : stamp with { By = Shared(stamp.By) };

    private string Shared(string text) => _texts.TryAdd(text, text) ? text : _texts[text];

    private IReadOnlyList<string> Shared(IReadOnlyList<string> list)
    {
        var key = string.Join('\n', list);
        return _lists.TryAdd(key, list) ? list : _lists[key];
    }
}
