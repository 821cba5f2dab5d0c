using Issuant.Api.Records;
using Issuant.Application.Records;

namespace Issuant.Api.Import;

/// <summary>Counts results, names each bad row, and saves it if asked to.</summary>
internal sealed class Tally(RecordSource source, ModelDescription description, TextWriter? refusedFile, Report report)
{
    private const int LinesForOneWarning = 20;

    private readonly Dictionary<string, int> _warned = [];
    private int _new, _changed, _unchanged, _stale, _offered, _scheduled;

    public int Revoked { get; private set; }

    public int Refused { get; private set; }

    public string Counts => $"new {_new}, changed {_changed}, unchanged {_unchanged + _stale}, offered {_offered}, revoked {Revoked}, refused {Refused}";

    public void Add(Parcel parcel)
    {
        var (row, result) = (parcel.Source, parcel.Result!);
        _new += result.Result is RecordResult.New ? 1 : 0;
        _changed += result.Result is RecordResult.Changed ? 1 : 0;
        _unchanged += result.Result is RecordResult.Unchanged ? 1 : 0;
        _stale += result.Result is RecordResult.Stale ? 1 : 0;
        _offered += result.Offered;
        _scheduled += result.Scheduled ?? 0;
        Revoked += result.Revoked;
        foreach (var warning in result.Warnings ?? [])
            Warn(row.Line, warning);
        if (result.Refused is not { } refusal)
            return;

        string[] reasons = refusal.Errors is []
            ? [$"line {row.Line}: {refusal.Detail}"]
            : [.. refusal.Errors.Select(error => $"line {row.Line}{(error.Field is "" ? "" : $", {source.Place(error.Field)}")}: {error.Message}")];
        Refused++;
        Array.ForEach(reasons, report.Say);
        if (refusedFile is not null)
            row.Save(refusedFile, string.Join(" ", reasons));
    }

    public void Conclude(string? refusedPath)
    {
        if (Refused > 0)
            report.Say(refusedPath is null ? "To save the refused rows, use --refused FILE." : $"The refused rows are in {refusedPath}.");
        if (_scheduled > 0)
            report.Say($"Offers that wait for their credential's first day, and are not counted: {_scheduled}.");
        if (_stale > 0)
            report.Say($"{_stale} of the unchanged rows were ignored, because their {ModelShape.WriteDate} is older than the stored record's.");
        foreach (var (warning, rows) in _warned.Where(warned => warned.Value > LinesForOneWarning))
            report.Say($"{rows - LinesForOneWarning} more rows were kept with this warning. {warning}");
    }

    private void Warn(int line, string warning)
    {
        // That was said once, before the first row.
        if (warning == RecordWarnings.UnusedModel(description.Model.Name))
            return;

        if (description.CredentialTypes.Any(type => warning.StartsWith($"{type}: ", StringComparison.Ordinal)))
        {
            report.Say($"line {line}: kept, but not offered. {warning}");
            return;
        }

        _warned[warning] = _warned.GetValueOrDefault(warning) + 1;
        if (_warned[warning] <= LinesForOneWarning)
            report.Say($"line {line}: kept. {warning}");
    }
}
