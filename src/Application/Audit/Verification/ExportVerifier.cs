using Issuant.Domain;
using Issuant.Domain.Audit;
using Issuant.Formats.Merkle;

namespace Issuant.Application.Audit.Verification;

/// <summary>Checks an export in one pass, with no server and no database.</summary>
internal sealed class ExportVerifier
{
    private readonly Report _report = new();
    private readonly Frontier _tree = new();
    private readonly Checkpoint? _since;
    private Replay? _replay;
    private byte[]? _rootAtSince;
    private long _line = 1;

    private ExportVerifier(Checkpoint? since, Replay? replay) => (_since, _replay) = (since, replay);

    /// <summary>The signature, the tree and each entry against its hash.</summary>
    public static Report CheckStructure(Stream export, VerifierKey key) => new ExportVerifier(null, null).Run(new(export), key);

    /// <summary>The structure, that <paramref name="since"/> is a prefix, and every event against the domain's rules.</summary>
    public static Report Verify(Stream export, VerifierKey key, Checkpoint? since = null, DateTimeOffset? asOf = null) =>
        new ExportVerifier(since, new Replay(asOf)).Run(new(export), key);

    private Report Run(ExportReader reader, VerifierKey key)
    {
        try
        {
            var checkpoint = _report.Checkpoint = Checkpoint.Open(ExportHeader.Note(reader.FirstLine()), key);
            NoteRootAtSince();
            _line++;
            foreach (var line in reader.Lines(withEvents: _replay is not null))
            {
                Take(line, checkpoint);
                _line++;
            }
            CheckEnd(reader.LeftOver, checkpoint);
            CheckRoots(checkpoint);
        }
        catch (FormatException fault)
        {
            // After such a fault nothing says where the other lines belong.
            _report.Add(new(_line, null, null, fault.Message));
        }
        return _report;
    }

    private void Take(ExportLine line, Checkpoint checkpoint)
    {
        if (line.Kind is LineKind.Unlogged)
        {
            _report.Add(new(_line, null, line.Entry, "It was added behind the service's back: it is stored, and has no leaf of its own in the log."));
            return;
        }

        if (line.Kind is LineKind.Resaved)
            throw new FormatException("The line has a Windows line end (CRLF), so some tool has saved the export again. Use the original file.");
        if (line.Hash is null)
            throw new FormatException($"The line is not spelled as the format demands. Leaf {_tree.Size} belongs here.");
        if (_tree.Size == checkpoint.Size)
            throw new FormatException($"The line lies beyond the checkpoint's {checkpoint.Size} leaves.");
        if (line.Index != _tree.Size)
            throw new FormatException($"It holds leaf {line.Index} where leaf {_tree.Size} belongs: a line was dropped, repeated or moved.");

        _tree.Add(line.Hash);
        NoteRootAtSince();
        if (Judge(line) is { } message)
            _report.Add(new(_line, line.Index, line.Entry, message));
    }

    private string? Judge(ExportLine line)
    {
        if (line.Kind is not LineKind.Intact)
        {
            // The rules would now judge a history that nobody signed.
            _replay = null;
            return line.Kind is LineKind.Removed ? "The event was removed after it was logged." : "The entry does not match its hash: it was edited after it was logged, in the database or in this file.";
        }

        if (line.Entry is not { } entry)
            return "The leaf is not an entry of this format.";
        var objection = _replay is null ? null
            : entry.Event is not null ? _replay.Play(entry.Stream, entry.Version, entry.Event)
            : EventNames.Types.ContainsKey(entry.Kind) ? "Its data is not that of such an event."
            : "This version of Issuant does not know this kind of event.";
        return entry.Foreign ? $"{Entry.ForeignFinding} {objection}".TrimEnd() : objection;
    }

    private void CheckEnd(int leftOver, Checkpoint checkpoint)
    {
        if (leftOver >= ExportReader.MaxLineBytes)
            throw new FormatException($"The line is longer than {ExportReader.MaxLineBytes >> 20} MiB.");

        _report.IsCutOff = leftOver > 0 || _tree.Size < checkpoint.Size;
        if (_report.IsCutOff)
            throw new FormatException($"The export is cut off{(leftOver > 0 ? " in a line that has no line end" : "")}, after {_tree.Size} of {checkpoint.Size} leaves.");
    }

    private void CheckRoots(Checkpoint checkpoint)
    {
        if (!_tree.Root().AsSpan().SequenceEqual(checkpoint.Root))
        {
            _report.Add(new(null, null, null, "The leaves' hashes do not give the checkpoint's root: one was replaced after the checkpoint was signed."));
            return;
        }

        _report.Totals = _replay?.Totals();
        if (_since is null)
            return;
        if (_rootAtSince is null)
            _report.Add(new(null, null, null, $"The earlier checkpoint has {_since.Size} leaves, and this export only {checkpoint.Size}: the export is older, or the log was cut back."));
        else if (!_rootAtSince.AsSpan().SequenceEqual(_since.Root))
            _report.Add(new(null, null, null, $"The first {_since.Size} leaves do not give the earlier checkpoint's root: the log has signed two histories. Keep both files."));
        else
            _report.Extends = _since;
    }

    private void NoteRootAtSince()
    {
        if (_tree.Size == _since?.Size)
            _rootAtSince = _tree.Root();
    }
}
