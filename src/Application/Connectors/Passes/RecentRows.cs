using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Records;

namespace Issuant.Application.Connectors.Passes;

/// <summary>
/// The rows of one model that were written lately, each with enough to tell whether it changed again.
/// </summary>
internal sealed class RecentRows
{
    // Odoo sends write_date in whole seconds, so two writes can share one. Only the content tells them apart, and
    // a row that was written again is among the newest.
    private const int ComparedByContent = 500;

    private const string NewestFirst = "write_date desc, id desc";

    private readonly Dictionary<long, Seen> _rows = [];

    public static async Task<RecentRows> ReadAsync(
        OdooClient odoo, string model, IEnumerable<string> fields, DateTimeOffset since, CancellationToken cancellation)
    {
        var recent = new RecentRows();
        var written = Condition.WrittenSince(since);
        var content = fields.Union([ModelShape.WriteDate]);
        var newest = await odoo.SearchAsync(model, [written], content, NewestFirst, ComparedByContent, cancellation);
        foreach (var row in newest)
            recent._rows[OdooClient.IdOf(row)] = new(WriteDateOf(row), Hash(row));
        if (newest.Length < ComparedByContent)
            return recent;

        await foreach (var row in odoo.SearchAllAsync(model, written, [ModelShape.WriteDate], cancellation))
            recent._rows.TryAdd(OdooClient.IdOf(row), new(WriteDateOf(row), null));

        return recent;
    }

    /// <param name="before">Null if nothing is remembered, as after a restart. Then all count as changed.</param>
    public long[] ChangedSince(RecentRows? before)
    {
        bool IsKnown(long id, Seen now) =>
            before is not null
            && before._rows.TryGetValue(id, out var then)
            && now.WriteDate == then.WriteDate
            && (now.Content is null || now.Content == then.Content);

        return [.. _rows.Where(row => !IsKnown(row.Key, row.Value)).Select(row => row.Key)];
    }

    private static long WriteDateOf(JsonElement row) => Hash(OdooAnswer.Member(row, ModelShape.WriteDate));

    private static long Hash(JsonElement json)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(json.ValueKind is JsonValueKind.Undefined ? [] : JsonMarshal.GetRawUtf8Value(json), hash);
        return BitConverter.ToInt64(hash);
    }

    private readonly record struct Seen(long WriteDate, long? Content);
}
