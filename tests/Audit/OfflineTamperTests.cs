using System.Text;
using Issuant.Application.Audit.Verification;
using Issuant.Domain.Catalogues;
using Issuant.Formats.Merkle;

namespace Issuant.Tests.Audit;

public sealed class OfflineTamperTests
{
    private readonly OfflineLog _log = new();

    public OfflineTamperTests() => _log.Issued();

    [Fact]
    public void Any_flipped_bit_fails_at_its_line()
    {
        var export = OfflineLog.Bytes(_log.Lines);
        Assert.Empty(OfflineLog.Verify(export).Findings);

        for (var at = 0; at < export.Length; at++)
        {
            var flipped = export.ToArray();
            flipped[at] ^= (byte)(1 << (at % 8));
            Assert.Equal(export.AsSpan(0, at).Count((byte)'\n') + 1, FirstLineAtFault(flipped));
        }
    }

    [Fact]
    public void Any_cut_fails_where_the_file_ends()
    {
        var export = OfflineLog.Bytes(_log.Lines);
        var header = Array.IndexOf(export, (byte)'\n');

        Assert.All(Enumerable.Range(0, header + 1), length => Assert.False(OfflineLog.Verify(export[..length]).Passed));
        Assert.All(Enumerable.Range(header + 1, export.Length - header - 1), length => Assert.Equal(export.AsSpan(0, length).Count((byte)'\n') + 1, FirstLineAtFault(export[..length])));
    }

    [Fact]
    public void Any_dropped_repeated_or_swapped_line_fails_there()
    {
        var lines = _log.Lines;
        for (var at = 0; at < lines.Length; at++)
        {
            Assert.Equal(at + 1, FirstLineAtFault(OfflineLog.Bytes([.. lines[..at], .. lines[(at + 1)..]])));
            Assert.Equal(at + 2, FirstLineAtFault(OfflineLog.Bytes([.. lines[..(at + 1)], .. lines[at..]])));
            for (var other = at + 1; other < lines.Length; other++)
                Assert.Equal(at + 1, FirstLineAtFault(OfflineLog.Bytes([.. lines[..at], lines[other], .. lines[(at + 1)..other], lines[at], .. lines[(other + 1)..]])));
        }
    }

    [Fact]
    public void An_entry_replaced_together_with_its_hash_fails_at_the_root()
    {
        var header = _log.Lines[0];
        _log.Entries[4] = _log.Entries[4].Replace("admin-key", "system", StringComparison.Ordinal);

        var report = OfflineLog.Verify(OfflineLog.Bytes([header, .. _log.Lines[1..]]));

        Assert.Contains("do not give the checkpoint's root", report.Findings[^1].Message);
        Assert.Null(report.Totals);
    }

    [Fact]
    public void Each_event_that_was_edited_removed_or_added_is_named()
    {
        var lines = _log.Lines;
        lines[5] = lines[5].Replace("admin-key", "system", StringComparison.Ordinal);
        lines[7] = lines[7].Replace(_log.Entries[6], "null", StringComparison.Ordinal);

        var report = OfflineLog.Verify(OfflineLog.Bytes([.. lines, $$"""{"unlogged":{{_log.Entries[7]}}}"""]));

        Assert.Collection(
            report.Findings.Select(finding => finding.ToString()),
            edited => Assert.Matches($"^line 6, leaf 4, event 105 .record_created in stream {_log.Basis.RecordId}.: .* edited", edited),
            removed => Assert.Matches("^line 8, leaf 6: .* removed", removed),
            added => Assert.Matches("^line 10, event 108 .credential_issued .* added", added));
        Assert.Null(report.Totals);
    }

    [Fact]
    public void Every_earlier_checkpoint_is_a_prefix_but_not_a_fork_or_a_later_one()
    {
        var (all, fork) = (_log.Entries.ToArray(), Checkpoint.Open(new OfflineLog().Note, OfflineLog.Key));
        Checkpoint At(int size) => new(OfflineLog.Key.Name, size, MerkleTree.Root([.. all[..size].Select(OfflineLog.Hash)]));

        Assert.All(Enumerable.Range(0, all.Length + 1), size => Assert.Equal(At(size), _log.Verify(At(size)).Extends));
        Assert.Contains("two histories", Assert.Single(_log.Verify(fork).Findings).Message);
        _log.Entries.RemoveAt(all.Length - 1);
        Assert.Contains("cut back", Assert.Single(_log.Verify(At(all.Length)).Findings).Message);
    }

    [Fact]
    public void A_file_that_a_Windows_tool_saved_again_says_so()
    {
        var text = Encoding.UTF8.GetString(OfflineLog.Bytes(_log.Lines));
        static string Finding(byte[] export) => Assert.Single(OfflineLog.Verify(export).Findings).Message;

        Assert.Contains("CRLF", Finding(Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n"))));
        Assert.Contains("byte order mark", Finding(Encoding.UTF8.GetBytes($"\uFEFF{text}")));
        Assert.Contains("UTF-16", Finding(Encoding.Unicode.GetBytes($"\uFEFF{text}")));
    }

    [Fact]
    public void Lines_of_any_length_up_to_the_limit_are_read_in_order()
    {
        foreach (var length in Enumerable.Range(0, 300).Select(i => i % 50 == 0 ? 200_000 + i : i * 7))
            _log.Add(new ApiKeyCreated(Guid.NewGuid(), new string('x', length), Role.Auditor, "hash", _log.By()));

        Assert.Empty(_log.Verify().Findings);
        Assert.Contains("longer than 16 MiB", Assert.Single(OfflineLog.Verify(OfflineLog.Bytes([_log.Lines[0], new string('x', ExportReader.MaxLineBytes)])).Findings).Message);
    }

    private static long? FirstLineAtFault(byte[] export) => OfflineLog.Verify(export).Findings is [var first, ..] ? first.Line : null;
}
