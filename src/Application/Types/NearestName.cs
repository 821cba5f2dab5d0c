using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Application.Types;

internal static class NearestName
{
    public static Refusal UnknownType(this Catalogue catalogue, string code) => new(
        RefusalCode.UnknownType,
        $"There is no such credential type.{(Among(catalogue.Types.Keys, code) is { } nearest ? $" The nearest is {nearest}." : "")}");

    public static string? Among(IEnumerable<string> known, string asked)
    {
        var wanted = asked[..Math.Min(asked.Length, 128)].ToUpperInvariant();
        return known.MinBy(name => Distance(name.ToUpperInvariant(), wanted));
    }

    // Levenshtein, one row at a time.
    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
