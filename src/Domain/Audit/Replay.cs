using System.Runtime.InteropServices;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;

namespace Issuant.Domain.Audit;

/// <summary>Plays a whole history through the rules, in the log's order. An event that a rule forbids changes no state and no total.</summary>
internal sealed class Replay(DateTimeOffset? asOf = null)
{
    private readonly History _history = new(asOf);
    private readonly Slimmer _slimmer = new();
    private readonly Tally _tally = new();
    private readonly Dictionary<Guid, int> _versions = [];
    private DateTimeOffset _latest = DateTimeOffset.UnixEpoch;

    /// <summary>What is wrong with the event, or null.</summary>
    public string? Play(Guid stream, int version, DomainEvent happened)
    {
        ref var last = ref CollectionsMarshal.GetValueRefOrAddDefault(_versions, stream, out var streamIsKnown);
        var gap = version == last + 1 ? null : $"It is version {version} of its stream, where version {last + 1} belongs.";
        last = version;

        if (stream != happened.StreamId)
            return "It is stored in another stream than its own.";
        if (happened is IOpensStream && streamIsKnown)
            return "It opens a stream that already exists.";
        if (!Rules.ByKind.TryGetValue(happened.GetType(), out var rule))
            return "This version of Issuant has no rule for it.";

        happened = _slimmer.Slim(happened);
        if (Objection(rule, happened) is { } objection)
            return objection;

        var unauthorised = _history.Authorities.Objection(happened.Stamp, rule.Needs(happened), _history.HasBatchAtWork);
        _history.Follow(happened);
        Count(happened);
        return gap ?? unauthorised;
    }

    /// <summary>States are those at the time asked for, or else at the latest stamp.</summary>
    public Totals Totals() => _tally.Sum(_history.Files.Reported, asOf ?? _latest);

    private string? Objection(Rule rule, DomainEvent happened)
    {
        try
        {
            return rule.Objection(_history, happened);
        }
        catch (ArgumentOutOfRangeException)
        {
            return "Its time, or a lifetime that starts at it, lies outside the calendar.";
        }
    }

    private void Count(DomainEvent happened)
    {
        if (happened.Stamp.At > asOf)
            return;
        _latest = happened.Stamp.At > _latest ? happened.Stamp.At : _latest;
        _tally.Count(happened, TypeOf(happened));
    }

    private string? TypeOf(DomainEvent happened) => (happened, _history.Files.Of(happened)) switch
    {
        (OfferEvent e, { } file) => file.Offer(e.OfferId).Basis.Type,
        (_, { } file) when Credential.IdIn(happened) is { } id => file.Credential(id).Issuance.Basis.Type,
        _ => null,
    };
}
