using System.Diagnostics;
using Issuant.Api.Client;

namespace Issuant.Api.Import;

/// <summary>Standard error: notes, and a progress bar that becomes a plain line now and then where there is no terminal.</summary>
internal sealed class Report(TextWriter error, bool onTerminal) : IDisposable
{
    private const int Width = 24;

    private readonly Stopwatch _sinceDrawn = Stopwatch.StartNew();
    private bool _barShowing;

    /// <summary>Is given the step, the rows done and the total, in place of the bar.</summary>
    public Action<string, int, int>? OnProgress { get; init; }

    public void Say(string line)
    {
        Erase();
        error.WriteLine(Terminal.Safe(line));
    }

    /// <param name="total">Zero while it is not known.</param>
    public void Progress(string step, int done, int total)
    {
        if (_sinceDrawn.ElapsedMilliseconds < (onTerminal || OnProgress is not null ? 100 : 2000))
            return;

        _sinceDrawn.Restart();
        if (OnProgress is not null)
        {
            OnProgress(step, done, total);
            return;
        }

        var count = total == 0 ? $"{done} rows" : $"{done} of {total} rows";
        if (!onTerminal)
        {
            error.WriteLine($"{step}: {count}");
            return;
        }

        var bar = total == 0 ? "" : $"[{new string('#', (int)((long)Width * done / total)),-Width}] ";
        error.Write($"\r{step} {bar}{count}\e[K");
        _barShowing = true;
    }

    public void Erase()
    {
        if (_barShowing)
            error.Write("\r\e[K");
        _barShowing = false;
    }

    public void Dispose() => Erase();
}
