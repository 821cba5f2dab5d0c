using Issuant.Api;
using Issuant.Api.Import;
using Issuant.Api.Records;
using Issuant.Application.Records;
using Issuant.Application.Types;

namespace Issuant.Tests.Import;

/// <summary>What goes wrong while an import runs, played by a stand-in for the service.</summary>
public sealed class MidwayTests : IDisposable
{
    private const int Rows = 2000;
    private static readonly RowResult New = new(RecordResult.New, Writes: true);

    private readonly string _file = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid():N}.csv");
    private int _stored;

    public MidwayTests() => File.WriteAllLines(_file, [
        "code;state;partner_id/.id;partner_id/name;initial_amount;currency_id/name;valid_until",
        .. Enumerable.Range(0, Rows).Select(i => $"MID-{i};approved;mid-{i};Ana;5;PHP;2035-03-31")]);

    public void Dispose() => File.Delete(_file);

    [Fact]
    public async Task A_service_that_goes_away_is_told_with_how_far_the_import_got() => Assert.Equal(
        $"It went away. The import stopped after 250 of {Rows} rows. Running it again duplicates nothing.",
        await StoppedAsync(mode => mode is BatchMode.Store && _stored >= 250 ? throw new StartupException("It went away.") : New));

    [Fact]
    public async Task Revocations_that_the_survey_did_not_foresee_stop_it()
    {
        Assert.Contains("revoked more credentials than it foresaw", await StoppedAsync(mode => mode is BatchMode.Store ? New with { Revoked = 1 } : New));
        Assert.InRange(_stored, Importer.MaxRevocations + 1, 1001);
    }

    [Fact]
    public async Task A_file_that_changes_while_it_is_surveyed_stores_nothing()
    {
        var said = await StoppedAsync(_ =>
        {
            File.SetLastWriteTimeUtc(_file, DateTime.UnixEpoch);
            return New;
        });

        Assert.Equal(("The file changed while it was being read. Nothing was stored.", 0), (said, _stored));
    }

    [Fact]
    public async Task A_terminal_gets_a_bar_that_a_note_erases()
    {
        using var terminal = new StringWriter();
        using var report = new Report(terminal, onTerminal: true);
        await Task.Delay(150, TestContext.Current.CancellationToken);

        report.Progress("Storing", 500, Rows);
        report.Say("A note.");

        Assert.Equal("\rStoring [######                  ] 500 of 2000 rows\e[K\r\e[KA note.\n", terminal.ToString());
    }

    private async Task<string> StoppedAsync(Func<BatchMode, RowResult> answer)
    {
        var batches = new Issuant.Api.Import.Batches(async (mode, records, _) =>
        {
            var result = answer(mode);
            _stored += mode is BatchMode.Store ? records.Count : 0;
            await Task.Yield();
            return [.. records.Select(_ => result)];
        });
        var model = new ModelDescription(BuiltIns.Models.Single(model => model.Name is Importing.Entitlements), [], new("https://issuer.example"));
        using var report = new Report(TextWriter.Null, onTerminal: false);
        return (await Assert.ThrowsAsync<StartupException>(() => Importer.RunAsync(new(_file, Importing.Entitlements), model, batches, TextWriter.Null, report, CancellationToken.None))).Message;
    }
}
