using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Issuant.Application.Records;
using Issuant.Formats;

namespace Issuant.Api.Import;

/// <summary>
/// Picks the one row that speaks for each key: the latest by <c>write_date</c>, or any of several that agree. Sending
/// rows that disagree would revoke and offer again on every run. Only hashes are kept, about 80 bytes a key.
/// </summary>
internal sealed class RepeatedKeys
{
    private readonly Dictionary<Guid, Speaker> _speakers = [];

    public void Add(int row, int line, IncomingRecord record)
    {
        var key = Hash(record.Key);
        var written = FieldValues.Moment(record.Fields.Text(ModelShape.WriteDate))?.UtcTicks ?? 0;
        var next = new Speaker(BinaryPrimitives.ReadInt64LittleEndian(SHA256.HashData(Understood.Json(record))), written, row, line, 0);

        _speakers[key] = !_speakers.TryGetValue(key, out var known) ? next : known switch
        {
            { Written: > 0 } when written > known.Written => next,
            _ when known.Content == next.Content || (written > 0 && written < known.Written) => known,
            // A row with no date may be later than any, so no later one can settle it.
            _ => known with { RivalLine = line, Written = Math.Min(written, known.Written) },
        };
    }

    /// <returns>Whether to send the row, and the line of a row that contradicts it.</returns>
    public (bool Speaks, int? RivalLine) Of(int row, int line, IncomingRecord record) => _speakers.GetValueOrDefault(Hash(record.Key)) switch
    {
        { RivalLine: > 0 } torn => (false, torn.Line == line ? torn.RivalLine : torn.Line),
        var speaker => (speaker.Row == row, null),
    };

    private static Guid Hash(string key) => new(SHA256.HashData(Encoding.UTF8.GetBytes(key)).AsSpan(0, 16));

    private readonly record struct Speaker(long Content, long Written, int Row, int Line, int RivalLine);
}
