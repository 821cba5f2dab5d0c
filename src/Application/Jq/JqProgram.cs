using System.Text;
using Issuant.Formats;

namespace Issuant.Application.Jq;

/// <summary>Expressions that run together against one record, and answer in one line with tabs between them.</summary>
internal sealed class JqProgram
{
    /// <summary>Linux passes at most 128 KB in one argument.</summary>
    public const int MaxBytes = 120 * 1024;

    /// <summary>The line of <see cref="Text"/> where the first expression starts.</summary>
    public static readonly int FirstLine = JqPrelude.Text.AsSpan().Count('\n') + 3;

    /// <summary>Takes expressions that <see cref="JqRunner.CheckAsync"/> accepted.</summary>
    /// <exception cref="FormatException">One could escape its brackets, or together they are too long.</exception>
    public JqProgram(IReadOnlyList<string> expressions)
    {
        var outcomes = expressions.Select(expression => $"_outcome((\n{JqSource.Confine(expression)}\n))");
        Text = $"{JqPrelude.Text}\n[{string.Join(',', outcomes)}] | join(\"\\t\")";
        Count = expressions.Count;
        if (Encoding.UTF8.GetByteCount(Text) > MaxBytes)
            throw new FormatException($"The jq expressions together are longer than {MaxBytes / 1024} KB.");
    }

    public string Text { get; }

    public int Count { get; }

    public JqResult[] ReadAnswer(ReadOnlySpan<byte> line)
    {
        var results = new JqResult[Count];
        var parts = line.Split((byte)'\t');
        for (var i = 0; i < Count; i++)
            results[i] = parts.MoveNext() ? Read(line[parts.Current]) : throw new InvalidOperationException("jq gave too few results.");
        return results;
    }

    public JqResult[] FailAll(string error) => [.. Enumerable.Repeat(new JqResult(null, error), Count)];

    private static JqResult Read(ReadOnlySpan<byte> part)
    {
        try
        {
            return part is [(byte)'!', .. var error] ? new(null, JsonText.Parse(error).AsText()) : new(JsonText.Parse(part), null);
        }
        catch (FormatException)
        {
            return new(null, $"the expression gave a value that is nested more than {JsonText.MaxDepth} levels deep, or is not valid JSON");
        }
    }
}
