using System.Runtime.InteropServices;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Domain.Audit;

/// <summary>Counts, with a row for each type, month, actor or cause. A row has a count for each column.</summary>
internal sealed record Table(string Name, IReadOnlyList<string> Columns, IReadOnlyList<(string Key, IReadOnlyList<long> Counts)> Rows);

internal sealed record Totals(DateTimeOffset AsOf, IReadOnlyList<Table> Tables);

internal sealed class Tally
{
    private static readonly (string Name, Type Kind)[] Columns =
    [
        ("events", typeof(DomainEvent)),
        ("offered", typeof(OfferCreated)),
        ("redeemed", typeof(OfferRedeemed)),
        ("issued", typeof(CredentialIssued)),
        ("suspended", typeof(CredentialSuspended)),
        ("reinstated", typeof(CredentialReinstated)),
        ("revoked", typeof(CredentialRevoked)),
    ];

    private readonly Dictionary<Cell, long> _cells = [];

    public void Count(DomainEvent happened, string? type)
    {
        var at = happened.Stamp.At.UtcDateTime;
        CollectionsMarshal.GetValueRefOrAddDefault(_cells, new(happened.GetType(), type, at.Year, at.Month, happened.Stamp.By, (happened as CredentialRevoked)?.Cause), out _)++;
    }

    public Totals Sum(IEnumerable<RecordFile> files, DateTimeOffset asOf) => new(asOf,
    [
        By("type", cell => cell.Type, Columns),
        By("month", cell => $"{cell.Year:D4}-{cell.Month:D2}", Columns),
        By("actor", cell => cell.Actor, Columns),
        By("cause", cell => cell.Cause?.ToString(), Columns[^1..]),
        By("kind", cell => EventNames.Of(cell.Kind), Columns[..1]),
        States("credentials", files.SelectMany(file => file.Credentials).Select(credential => (credential.Issuance.Basis.Type, credential.StateAt(asOf)))),
        States("offers", files.SelectMany(file => file.Offers).Select(offer => (offer.Basis.Type, offer.StateAt(asOf)))),
    ]);

    private Table By(string name, Func<Cell, string?> keyOf, (string Name, Type Kind)[] columns)
    {
        var cells = _cells.ToLookup(cell => keyOf(cell.Key));
        return NewTable(
            name,
            columns.Select(column => column.Name),
            cells.Select(row => row.Key).OfType<string>(),
            key => columns.Select(column => cells[key].Where(cell => cell.Key.Kind.IsAssignableTo(column.Kind)).Sum(cell => cell.Value)));
    }

    private static Table States<TState>(string name, IEnumerable<(string Type, TState State)> items)
        where TState : struct, Enum
    {
        var (counts, states) = (items.CountBy(item => item).ToDictionary(), Enum.GetValues<TState>());
        return NewTable(
            name,
            states.Select(state => state.ToString().ToLowerInvariant()),
            counts.Keys.Select(item => item.Type),
            type => states.Select(state => (long)counts.GetValueOrDefault((type, state))));
    }

    private static Table NewTable(string name, IEnumerable<string> columns, IEnumerable<string> keys, Func<string, IEnumerable<long>> countsOf) =>
        new(name, [.. columns], [.. keys.Distinct().Order(StringComparer.Ordinal).Select(key => (key, (IReadOnlyList<long>)[.. countsOf(key)]))]);

    private readonly record struct Cell(Type Kind, string? Type, int Year, int Month, string Actor, Cause? Cause);
}
