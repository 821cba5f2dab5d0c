namespace Issuant.Api.Import;

/// <summary>Stops a parser that would otherwise hold a whole file while it looks for the end of a row.</summary>
internal sealed class RowLimit(TextReader text) : TextReader
{
    private int _line;
    private int _length;

    public static StartupException TooLong(int line) =>
        new($"The row at line {line} is over {RecordSource.MaxRowLength} characters. Look there for a quote that is never closed.");

    public RowLimit StartRow(int line)
    {
        (_line, _length) = (line, 0);
        return this;
    }

    public override int Peek() => text.Peek();

    public override int Read() => ++_length <= RecordSource.MaxRowLength ? text.Read() : throw TooLong(_line);

    public override int Read(char[] buffer, int index, int count)
    {
        var read = text.Read(buffer, index, Math.Min(count, 4096));
        return (_length += read) <= RecordSource.MaxRowLength ? read : throw TooLong(_line);
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }
}
