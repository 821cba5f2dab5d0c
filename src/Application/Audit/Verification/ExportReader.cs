namespace Issuant.Application.Audit.Verification;

/// <summary>Reads an export's lines in order. Other cores hash and parse a little ahead of the caller.</summary>
internal sealed class ExportReader(Stream export)
{
    public const int MaxLineBytes = 16 << 20;

    // Below the size from which the runtime collects an array only rarely.
    private const int BlockBytes = 64 << 10;
    private const int BlocksAhead = 8;

    private ReadOnlyMemory<byte> _unread;

    /// <summary>What is left after the last whole line: nothing, or a line that was cut off or is too long.</summary>
    public int LeftOver => _unread.Length;

    public byte[] FirstLine()
    {
        Fill();
        var end = _unread.Span.IndexOf((byte)'\n');
        var line = _unread[..(end < 0 ? _unread.Length : end)].ToArray();
        _unread = end < 0 ? _unread : _unread[(end + 1)..];
        return line;
    }

    public IEnumerable<ExportLine> Lines(bool withEvents)
    {
        var ahead = new Queue<Task<List<ExportLine>>>();
        while (true)
        {
            while (ahead.Count < BlocksAhead && TakeWholeLines() is { IsEmpty: false } block)
                ahead.Enqueue(Task.Run(() => Parse(block.Span, withEvents)));
            if (!ahead.TryDequeue(out var next))
                yield break;
            foreach (var line in next.GetAwaiter().GetResult())
                yield return line;
        }
    }

    private static List<ExportLine> Parse(ReadOnlySpan<byte> block, bool withEvents)
    {
        var lines = new List<ExportLine>(block.Count((byte)'\n'));
        foreach (var line in block[..^1].Split((byte)'\n'))
            lines.Add(ExportLine.Read(block[line], withEvents));
        return lines;
    }

    private ReadOnlyMemory<byte> TakeWholeLines()
    {
        Fill();
        var block = _unread[..(_unread.Span.LastIndexOf((byte)'\n') + 1)];
        _unread = _unread[block.Length..];
        return block;
    }

    // Reads until a line ends, the file ends or the line is too long.
    private void Fill()
    {
        while (!_unread.Span.Contains((byte)'\n') && _unread.Length < MaxLineBytes)
        {
            var buffer = GC.AllocateUninitializedArray<byte>(Math.Clamp(_unread.Length * 2, BlockBytes, MaxLineBytes));
            _unread.CopyTo(buffer);
            var room = buffer.AsSpan(_unread.Length);
            var read = export.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
            if (read == 0)
                return;
            _unread = buffer.AsMemory(0, _unread.Length + read);
        }
    }
}
