using System.Collections;
using System.Text;
using System.Text.Json;
using Issuant.Api.Client;
using Issuant.Api.Records;
using Issuant.Application;
using Issuant.Application.Records;
using Issuant.Application.Types;
using Issuant.Formats;

namespace Issuant.Api.Import;

/// <summary>Reads the whole file, asks the service what it would change, and only then changes it.</summary>
internal sealed class Importer(ImportSettings settings, ModelDescription description, RecordSource source, Batches batches, Report report)
{
    public const int MaxRevocations = 100;
    private const string Way = "If that is meant, use --allow-revocations.";

    private readonly PublicUrls _urls = new(description.Issuer ?? new(Hosting.Settings.DefaultUrl));
    private readonly RepeatedKeys _keys = new();
    private int _rows;

    /// <returns>The exit code.</returns>
    public static async Task<int> RunAsync(ImportSettings settings, ServerClient server, TextWriter output, Report report, CancellationToken cancellation)
    {
        if (settings.RefusedFile is { } saveTo && RealPath(saveTo) == RealPath(settings.File))
            throw new StartupException("--refused must not be the file that is being imported.");

        var route = $"/api/v1/records/{Uri.EscapeDataString(settings.Model)}";
        return await RunAsync(settings, await DescribeAsync(settings, server, route, report, cancellation), Batches.To(server, route), output, report, cancellation);
    }

    /// <returns>The exit code.</returns>
    public static async Task<int> RunAsync(ImportSettings settings, ModelDescription description, Batches batches, TextWriter output, Report report, CancellationToken cancellation)
    {
        var written = File.GetLastWriteTimeUtc(settings.File);
        var source = RecordSource.Open(settings, ModelShape.Of(description.Model), report);
        var importer = new Importer(settings, description, source, batches, report);
        importer.FindRepeatedKeys();

        var idle = settings.DryRun ? null : await importer.SurveyAsync(cancellation);
        if (File.GetLastWriteTimeUtc(settings.File) != written)
            throw new StartupException("The file changed while it was being read. Nothing was stored.");

        await using var refusedFile = settings.RefusedFile is null ? null : source.CreateRefusedFile(settings.RefusedFile);
        var tally = new Tally(source, description, refusedFile, report);
        await (idle is null ? importer.RehearseAsync(tally, output, cancellation) : importer.StoreAsync(idle, tally, output, cancellation));
        return tally.Refused > 0 ? 1 : 0;
    }

    private static string RealPath(string path) => (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(path);

    /// <summary>The service's description, or for a dry run with no service, the built-in one, which has no issuer.</summary>
    private static async Task<ModelDescription> DescribeAsync(ImportSettings settings, ServerClient server, string route, Report report, CancellationToken cancellation)
    {
        var mayGoAlone = settings.DryRun && !server.WasNamed;
        var why = "No local service was found.";
        try
        {
            if (server.HasKey || !mayGoAlone)
            {
                if ((await server.GetAsync(route, cancellation)).Deserialize<ModelDescription>(BatchEndpoints.Wire) is not { Model: not null, Issuer: not null } served)
                    throw new StartupException($"{server.Url} does not describe models. Check --url.");
                if (served.CredentialTypes is [])
                    report.Say($"No credential type uses {settings.Model} yet, so these records bring no offers.");
                return served;
            }
        }
        catch (StartupException away) when (mayGoAlone)
        {
            why = away.Message;
        }

        var builtIn = BuiltIns.Model(settings.Model);
        report.Say($"{why} The records are read as {(builtIn is null ? "those of a model that nobody has described" : "the built-in model describes them")}.");
        return new(builtIn ?? new(settings.Model), [], null);
    }

    private void FindRepeatedKeys()
    {
        foreach (var row in source.Rows())
        {
            if (Read(++_rows, row).Record is { } record)
                _keys.Add(_rows, row.Line, record);
            report.Progress("Checking", _rows, 0);
        }

        if (_rows == 0)
            throw new StartupException("The file holds no records.");
    }

    /// <returns>Which rows would do nothing, and need not be sent again.</returns>
    private async Task<BitArray> SurveyAsync(CancellationToken cancellation)
    {
        var (idle, revoked) = (new BitArray(_rows + 1), 0);
        await foreach (var parcel in batches.SendAsync(Parcels(null), BatchMode.Survey, cancellation))
        {
            idle[parcel.Row] = parcel.Result is { Result: RecordResult.Unchanged, Writes: false, Warnings: null };
            revoked += parcel.Result!.Revoked;
            report.Progress("Comparing", parcel.Row, _rows);
        }

        return revoked <= MaxRevocations || settings.AllowRevocations
            ? idle
            : throw new StartupException($"This file would revoke {revoked} credentials, which is more than {MaxRevocations}. Nothing was stored. {Way}");
    }

    private async Task StoreAsync(BitArray idle, Tally tally, TextWriter output, CancellationToken cancellation)
    {
        // The survey judged each row alone and some time ago, so the limit is watched here too.
        bool TooMany() => tally.Revoked > MaxRevocations && !settings.AllowRevocations;

        var done = 0;
        try
        {
            await foreach (var parcel in batches.SendAsync(Parcels(idle).TakeWhile(_ => !TooMany()), BatchMode.Store, cancellation))
            {
                tally.Add(parcel);
                report.Progress("Storing", done = parcel.Row, _rows);
            }
        }
        catch (StartupException problem)
        {
            throw new StartupException($"{problem.Message} The import stopped after {done} of {_rows} rows. Running it again duplicates nothing.");
        }

        tally.Conclude(settings.RefusedFile);
        report.Erase();
        await output.WriteLineAsync(tally.Counts);
        if (done < _rows)
            throw new StartupException($"The import stopped after {done} of {_rows} rows{(TooMany() ? $", having revoked more credentials than it foresaw. {Way}" : ": the file changed.")}");
    }

    private async Task RehearseAsync(Tally tally, TextWriter output, CancellationToken cancellation)
    {
        var alone = description.Issuer is null;
        var answered = alone
            ? Parcels(null).Select(parcel => parcel with { Result = parcel.Result ?? new(RecordResult.New) }).ToAsyncEnumerable()
            : batches.SendAsync(Parcels(null), BatchMode.Rehearse, cancellation);
        await foreach (var parcel in answered)
        {
            tally.Add(parcel);
            report.Erase();
            if (parcel is { Json: not null, Result.Refused: null })
                await output.WriteLineAsync(Terminal.Safe(Encoding.UTF8.GetString(Understood.Json(parcel.Record!))));
            report.Progress("Rehearsing", parcel.Row, _rows);
        }

        tally.Conclude(settings.RefusedFile);
        if (tally.Revoked > MaxRevocations && !settings.AllowRevocations)
            report.Say($"A real run would stop, because it would revoke more than {MaxRevocations} credentials. {Way}");
        report.Say(alone ? $"Dry run: read {_rows - tally.Refused}, refused {tally.Refused}. Could not compare them with stored records, or try a type's rules." : $"Dry run: {tally.Counts}");
    }

    private IEnumerable<Parcel> Parcels(BitArray? idle)
    {
        var unchanged = new RowResult(RecordResult.Unchanged);
        // An unchanged file is not even read again.
        var rows = idle is not null && idle.Cast<bool>().Skip(1).All(isIdle => isIdle) ? Enumerable.Repeat(new SourceRow(0, [], [], (_, _) => { }), _rows) : source.Rows().Take(_rows);
        return rows.Select((row, index) => idle?[index + 1] is true ? new(index + 1, row, null, null, unchanged) : Read(index + 1, row) switch
        {
            { Record: { } record } parcel => _keys.Of(parcel.Row, row.Line, record) switch
            {
                (_, { } rival) => Refuse(parcel.Row, row, [new(description.Model.Key, $"Line {rival} has the same key with other values. Keep one, or add {ModelShape.WriteDate} so that the later wins.")]),
                (true, _) => parcel,
                _ => parcel with { Json = null, Result = unchanged },
            },
            var refused => refused,
        });
    }

    private Parcel Read(int number, SourceRow row)
    {
        if (row.Errors.Count > 0)
            return Refuse(number, row, row.Errors);

        var read = RecordReader.Read(row.Body, description.Model, _urls);
        if (read.Refusal is { } refusal)
            return Refuse(number, row, refusal.Fields);

        var json = JsonText.ToUtf8(read.Value.Fields);
        return json.Length <= RecordReader.MaxBytes ? new(number, row, read.Value, json, null) : Refuse(number, row, [new("", $"The record is over {RecordReader.MaxBytes} bytes.")]);
    }

    private static Parcel Refuse(int number, SourceRow row, IReadOnlyList<FieldError> errors) => new(number, row, null, null, new(null, Refused: new("", "", errors)));
}
