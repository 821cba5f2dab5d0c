using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Issuant.Api.Client;
using Issuant.Api.Records;
using Issuant.Application.Records;

namespace Issuant.Api.Import;

/// <summary>A row on its way: either <paramref name="Json"/> is to be sent, or its <paramref name="Result"/> is already known.</summary>
internal sealed record Parcel(int Row, SourceRow Source, IncomingRecord? Record, byte[]? Json, RowResult? Result);

/// <summary>Gives one result for each record.</summary>
internal delegate Task<IReadOnlyList<RowResult>> BatchPoster(BatchMode mode, IReadOnlyList<byte[]> records, CancellationToken cancellation);

/// <summary>Sends rows in batches, and gives them back in order with their results.</summary>
internal sealed class Batches(BatchPoster post)
{
    private const int Rows = 250;

    /// <summary>Enough to keep jq and the database busy at once.</summary>
    private const int InFlight = 3;

    public static Batches To(ServerClient server, string route) => new(async (mode, records, cancellation) =>
    {
        var body = $$"""{"mode":"{{mode.ToString().ToLowerInvariant()}}","records":[{{string.Join(',', records.Select(json => Encoding.UTF8.GetString(json)))}}]}""";
        var results = (await server.PostAsync($"{route}/batch", Encoding.UTF8.GetBytes(body), cancellation)).Deserialize<BatchAnswer>(BatchEndpoints.Wire)?.Results;
        return results?.Count == records.Count ? results : throw new StartupException($"{server.Url} did not answer for every row.");
    });

    public async IAsyncEnumerable<Parcel> SendAsync(IEnumerable<Parcel> parcels, BatchMode mode, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var flying = new Queue<(HashSet<string> People, Task<List<Parcel>> Answer)>();
        foreach (var batch in Cut(parcels))
        {
            // The last row to name a person decides their details, so two batches with one person must not race.
            HashSet<string> people = mode is BatchMode.Store ? [.. batch.Where(parcel => parcel.Result is null).Select(parcel => parcel.Record!.PersonId)] : [];
            while (flying.Count == InFlight || flying.Any(earlier => earlier.People.Overlaps(people)))
            {
                foreach (var answered in await flying.Dequeue().Answer)
                    yield return answered;
            }

            flying.Enqueue((people, PostAsync(batch, mode, cancellation)));
        }

        while (flying.TryDequeue(out var last))
        {
            foreach (var answered in await last.Answer)
                yield return answered;
        }
    }

    private static IEnumerable<List<Parcel>> Cut(IEnumerable<Parcel> parcels)
    {
        var (batch, bytes) = (new List<Parcel>(), 0);
        foreach (var parcel in parcels)
        {
            batch.Add(parcel);
            bytes += parcel.Json?.Length ?? 0;
            if (batch.Count < Rows && bytes < PostBatch.MaxBytes - (2 * RecordReader.MaxBytes))
                continue;

            yield return batch;
            (batch, bytes) = ([], 0);
        }

        yield return batch;
    }

    private async Task<List<Parcel>> PostAsync(List<Parcel> batch, BatchMode mode, CancellationToken cancellation)
    {
        var asked = batch.FindAll(parcel => parcel.Result is null);
        if (asked is [])
            return batch;

        var results = new Queue<RowResult>(await post(mode, asked.ConvertAll(parcel => parcel.Json!), cancellation));
        return batch.ConvertAll(parcel => parcel.Result is null ? parcel with { Result = results.Dequeue() } : parcel);
    }
}
