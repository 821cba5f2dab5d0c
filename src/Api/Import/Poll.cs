namespace Issuant.Api.Import;

/// <summary>Finds the one convention, such as a decimal mark, under which a whole column can be read.</summary>
internal sealed class Poll<TWay, TValue>(Func<Cell, TWay, TValue?> read)
    where TWay : struct, Enum
    where TValue : struct
{
    private static readonly TWay[] Ways = Enum.GetValues<TWay>();

    private readonly Sighting?[] _against = new Sighting?[Ways.Length];
    private readonly Sighting?[,] _differing = new Sighting?[Ways.Length, Ways.Length];

    /// <summary>How many cells can be read in some way. The others are bad rows, and have no say.</summary>
    public int Readable { get; private set; }

    /// <returns>The cell's value in one of the ways.</returns>
    public TValue? Add(Cell cell, int line)
    {
        var values = Array.ConvertAll(Ways, way => read(cell, way));
        if (Array.Find(values, value => value is not null) is not { } any)
            return null;

        Readable++;
        for (var i = 0; i < Ways.Length; i++)
        {
            if (values[i] is null)
                _against[i] ??= new(line, cell.Text);
            for (var j = 0; j < i; j++)
            {
                if (values[i] is { } one && values[j] is { } other && !one.Equals(other))
                    _differing[j, i] = _differing[i, j] ??= new(line, cell.Text);
            }
        }

        return any;
    }

    /// <exception cref="FormatException">No way fits every cell, several do and disagree, or the column contradicts the one that the user gave.</exception>
    public TWay Decide(TWay? given, string what, string remedy)
    {
        int[] fitting = [.. Enumerable.Range(0, Ways.Length).Where(i => _against[i] is null)];
        if (given is { } way)
        {
            // An option meant for another column must not change what this one plainly says.
            var chosen = Array.IndexOf(Ways, way);
            return _against[chosen] is { } against && fitting.Select(i => _differing[i, chosen]).OfType<Sighting>().FirstOrDefault() is { } atStake
                ? throw new FormatException($"{against} contradicts the {what} that you gave, which decides what {atStake} means. Correct the cell or the option.")
                : way;
        }

        if (fitting is [])
            throw new FormatException($"It has more than one {what}: {string.Join(" and ", _against.Distinct())}. {remedy}");
        if (fitting.SelectMany(i => fitting.Select(j => _differing[i, j])).OfType<Sighting>().FirstOrDefault() is { } ambiguous)
            throw new FormatException($"Its {what} is ambiguous: {ambiguous} can be read in more than one way. {remedy}");
        return Ways[fitting[0]];
    }
}

internal sealed record Sighting(int Line, string Text)
{
    public override string ToString() => $"\"{Text}\" on line {Line}";
}
