using System.Buffers;
using System.Globalization;
using System.IO.Pipelines;
using System.Text;
using Issuant.Application.Storage;
using Issuant.Application.Vault;

namespace Issuant.Application.Audit;

/// <summary>
/// Writes each leaf's hash as it was logged, beside its entry made from the event as it is stored now. Whatever has
/// been done to the events since therefore shows in the file, where anybody can find it.
/// </summary>
internal sealed class LogExport(Database database, ServiceKeys keys)
{
    private const int PageSize = 2000;

    public async Task WriteAsync(SignedCheckpoint latest, PipeWriter output, CancellationToken cancellation)
    {
        Write(output, $$"""{"format":"issuant-audit-log","version":1,"checkpoint":{{CanonicalJson.Quote(latest.Note)}}""", []);

        for (long from = 0; from < latest.Checkpoint.Size; from += PageSize)
        {
            var leaves = await database.Ledger.QueryAsync(
                $"select {LogEntries.Columns}, l.position, l.hash from audit.leaves l left join issuant.mt_events e on e.seq_id = l.seq_id where l.position >= $1 and l.position < $2 order by l.position",
                [from, Math.Min(from + PageSize, latest.Checkpoint.Size)],
                row => (Index: row.GetInt64(7), Hash: Convert.ToBase64String((byte[])row[8]), Entry: row.IsDBNull(0) ? "null"u8.ToArray() : keys.EntryIn(row)),
                cancellation);
            foreach (var (index, hash, entry) in leaves)
                Write(output, string.Create(CultureInfo.InvariantCulture, $$"""{"index":{{index}},"hash":"{{hash}}","entry":"""), entry);
            await output.FlushAsync(cancellation);
        }

        foreach (var entry in await SlippedInAsync(latest.LastSequence, cancellation))
            Write(output, """{"unlogged":""", entry);
        await output.FlushAsync(cancellation);
    }

    // Events with no leaf, and copies of a real event, whose MAC still holds.
    private async Task<List<byte[]>> SlippedInAsync(long lastSequence, CancellationToken cancellation) => await database.Shared.QueryAsync(
        $"""
        select {LogEntries.Columns} from issuant.mt_events e where seq_id in (
          select seq_id from issuant.mt_events e where seq_id <= $1 and not exists (select from audit.leaves l where l.seq_id = e.seq_id)
          union select max(seq_id) from issuant.mt_events where seq_id <= $1 group by id having count(*) > 1)
        order by seq_id limit 1000
        """,
        [lastSequence], keys.EntryIn, cancellation, slow: true);

    private static void Write(PipeWriter output, string start, ReadOnlySpan<byte> entry)
    {
        Encoding.UTF8.GetBytes(start, output);
        output.Write(entry);
        output.Write("}\n"u8);
    }
}
