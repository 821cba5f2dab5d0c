using System.Globalization;

namespace Issuant.Api.ConsolePages;

/// <summary>Bars for some of the counts in each period, in a drawing 100 high.</summary>
/// <param name="Series">The names of the counts.</param>
internal sealed record Chart(string Title, IReadOnlyList<Node> Periods, string DateFormat, params string[] Series)
{
    /// <summary>A round, even number that no bar passes.</summary>
    public long Top { get; } = RoundUp(Periods.SelectMany(period => Series.Select(series => period[series].Number)).DefaultIfEmpty().Max());

    public int Width => Periods.Count * (Series.Length + 1);

    public IEnumerable<(string Series, double X, double Height, string Label)> Bars =>
        from period in Periods.Index()
        from series in Series.Index()
        let count = period.Item[series.Item].Number
        where count > 0
        select (series.Item, (period.Index * (Series.Length + 1)) + series.Index + 0.5, Math.Round(Math.Max(1, 100.0 * count / Top), 1), $"{Label(period.Item)}: {Show.Count(count)} {series.Item}");

    public string Label(Node period) => period["start"].Time.UtcDateTime.ToString(DateFormat, CultureInfo.InvariantCulture);

    private static long RoundUp(long highest)
    {
        var step = Math.Max(2, (long)Math.Pow(10, Math.Floor(Math.Log10(Math.Max(1, highest)))));
        return Math.Max(1, (highest + step - 1) / step) * step;
    }
}
