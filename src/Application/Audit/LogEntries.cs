using System.Globalization;
using System.Text;
using Issuant.Application.Vault;
using Npgsql;

namespace Issuant.Application.Audit;

/// <summary>A leaf's bytes, made from the stored row and never from an object. They must never change.</summary>
internal static class LogEntries
{
    /// <summary>Of <c>issuant.mt_events e</c>. The last says whether the row would be hidden or read some other way.</summary>
    public const string Columns = "e.seq_id, e.stream_id, e.version::bigint, e.type, e.data, e.id, (e.is_archived or e.bdata is not null)";

    public static byte[] EntryIn(this ServiceKeys keys, NpgsqlDataReader row)
    {
        var (stream, type, data) = (row.GetGuid(1), row.GetString(3), CanonicalJson.Of(row.GetFieldValue<byte[]>(4)));
        var foreign = row.GetBoolean(6) || !keys.IsOwnEventId(row.GetGuid(5), stream, type, data) ? ",\"foreign\":true" : "";
        return Encoding.UTF8.GetBytes(string.Create(
            CultureInfo.InvariantCulture,
            $$"""{"seq":{{row.GetInt64(0)}},"stream":"{{stream}}","version":{{row.GetInt64(2)}},"type":{{CanonicalJson.Quote(type)}},"data":{{data}}{{foreign}}}"""));
    }
}
