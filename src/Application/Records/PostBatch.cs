using System.Text.Json.Nodes;
using FluentValidation;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Monitoring;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Records;
using Issuant.Formats;

namespace Issuant.Application.Records;

internal enum BatchMode
{
    Store,

    /// <summary>Stores nothing. Each row is judged against what is stored now, not against the rows before it.</summary>
    Rehearse,

    /// <summary>A cheaper rehearsal that does not judge new keys, which can revoke nothing.</summary>
    Survey,
}

internal sealed record PostBatch(string Model, IReadOnlyList<JsonNode?> Records, BatchMode Mode) : Command<Outcome<PostedRecord>[]>
{
    public const int MaxRecords = 1000;
    public const int MaxBytes = 1024 * 1024;

    public Restraint Restraint { get; init; } = Restraint.None;

    /// <summary>See <see cref="IncomingRecord.IsCurrent"/>.</summary>
    public bool IsCurrent { get; init; }
}

internal sealed class PostBatchValidator : AbstractValidator<PostBatch>
{
    public PostBatchValidator()
    {
        RuleFor(command => command.Model).ModelName();
        RuleFor(command => command.Records).Must(records => records.Count <= PostBatch.MaxRecords).WithMessage($"Must be at most {PostBatch.MaxRecords} records.");
    }
}

/// <summary>Starts every row at once, so that they share the ledger's reads and commits. Rows of one key or one person go in order.</summary>
internal sealed class PostBatchHandler(CatalogueCache catalogues, RecordPoster poster, PublicUrls urls)
    : IHandler<PostBatch, Outcome<PostedRecord>[]>
{
    public async Task<Outcome<Outcome<PostedRecord>[]>> HandleAsync(PostBatch command, CancellationToken cancellation)
    {
        var model = catalogues.Latest.Model(command.Model);
        var (lastOfKey, lastOfPerson) = (new Dictionary<string, Task>(), new Dictionary<string, Task>());
        var rows = new List<Task<Outcome<PostedRecord>>>();
        foreach (var read in command.Records.Select(record => Read(record, model)).ToArray())
        {
            if (read.Refusal is { } refusal)
            {
                rows.Add(Task.FromResult<Outcome<PostedRecord>>(refusal));
                continue;
            }

            var (key, person) = (read.Value.Key, read.Value.PersonId);
            Task?[] earlier = command.Mode is BatchMode.Store ? [lastOfKey.GetValueOrDefault(key), lastOfPerson.GetValueOrDefault(person)] : [];
            rows.Add(PostAfterAsync(earlier, read.Value, command, cancellation));
            lastOfKey[key] = lastOfPerson[person] = rows[^1];
        }

        var outcomes = await Task.WhenAll(rows);
        foreach (var refusal in outcomes.Where(_ => command.Mode is BatchMode.Store).Select(row => row.Refusal).OfType<Refusal>())
            Telemetry.Refused(refusal);
        return outcomes;
    }

    private Outcome<IncomingRecord> Read(JsonNode? record, SourceModel model) => record switch
    {
        not JsonObject => Refusal.Invalid("record", "Must be a JSON object."),
        _ when JsonText.ToUtf8(record).Length > RecordReader.MaxBytes => Refusal.Invalid("record", $"Must be at most {RecordReader.MaxBytes} bytes."),
        JsonObject fields => RecordReader.Read(fields, model, urls),
    };

    private async Task<Outcome<PostedRecord>> PostAfterAsync(Task?[] earlier, IncomingRecord incoming, PostBatch command, CancellationToken cancellation)
    {
        await Task.WhenAll(earlier.OfType<Task>());
        var record = incoming with { IsCurrent = command.IsCurrent };
        return await poster.PostAsync(record, command.By, command.Mode, command.Restraint, cancellation);
    }
}
