using System.Globalization;
using System.Text.Json;

namespace Issuant.Application.Types.Files;

/// <summary>Takes typed values from one object of a file. What is wrong goes to the findings, so that one answer names it all.</summary>
internal sealed class Section
{
    private readonly Entry _entry;
    private readonly string _path;
    private readonly Findings _findings;
    private readonly List<string> _known = [];

    private Section(Entry entry, string path, Findings findings) => (_entry, _path, _findings) = (entry, path, findings);

    /// <summary>A member that <paramref name="read"/> does not ask for is an error.</summary>
    public static T Read<T>(Entry entry, string path, Findings findings, Func<Section, T> read)
    {
        findings.Place(path, entry);
        if (entry.Members is null)
            findings.Add(entry, "Must be an object, in { }.");

        var section = new Section(entry, path, findings);
        var value = read(section);
        foreach (var (name, member) in entry.Members?.Where(member => !section._known.Contains(member.Key)).Take(Findings.MaxErrors) ?? [])
            findings.Add(member, $"Is not known. The nearest is {NearestName.Among(section._known, name)}.");
        return value;
    }

    public string? Text(string name) => Take(name) is { } entry ? TextOf(entry) : null;

    /// <summary>For a setting where a blank must not pass for its default.</summary>
    public string Text(string name, string ifAbsent) => Text(name) ?? (_entry.Members?.ContainsKey(name) is true ? "" : ifAbsent);

    /// <summary>JSON has no multi-line text, so an expression may be a list of lines.</summary>
    public string? Expression(string name) => Take(name) switch
    {
        null => null,
        { Items: { } lines } when lines.All(line => line.Text is not null) => string.Join('\n', lines.Select(line => line.Text)).Trim() is { Length: > 0 } text ? text : null,
        var entry => TextOf(entry),
    };

    public int? Number(string name) => Parsed<int>(name, "Must be a whole number.", text =>
        decimal.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number) && number.Scale < 3 && decimal.IsInteger(number)
            ? int.CreateSaturating(number)
            : null);

    public bool? Flag(string name) =>
        Parsed<bool>(name, "Must be true or false.", text => text.ToUpperInvariant() switch { "TRUE" or "1" => true, "FALSE" or "0" => false, _ => null });

    public T? Choice<T>(string name)
        where T : struct, Enum =>
        Parsed(name, $"Must be one of: {string.Join(", ", Enum.GetNames<T>().Select(JsonNamingPolicy.CamelCase.ConvertName))}.", text =>
            Enum.GetValues<T>().Cast<T?>().FirstOrDefault(value => text.Equals(value.ToString(), StringComparison.OrdinalIgnoreCase)));

    /// <summary>A list of texts, or one text with commas or line breaks between them.</summary>
    public string[] Names(string name) => Take(name, mayBeJson: true) switch
    {
        null => [],
        { Items: { } items } => [.. items.Where(item => !item.IsEmpty).Select(TextOf).OfType<string>()],
        var entry => TextOf(entry)?.Split([',', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [],
    };

    public Dictionary<string, string>? Labels(string name) => Take(name, mayBeJson: true) switch
    {
        null => null,
        { Members: { } members } => members.ToDictionary(member => member.Key, member => member.Value.IsEmpty ? "" : TextOf(member.Value) ?? ""),
        var entry => Wrong<Dictionary<string, string>>(entry, "Must be an object of names and their labels."),
    };

    public T[] Sections<T>(string name, Func<Section, T> read) => Take(name, mayBeJson: true) switch
    {
        null => [],
        { Items: { } items } => [.. items.Select((item, i) => Read(item, $"{PathOf(name)}[{i}]", _findings, read))],
        var lone => [Read(lone, $"{PathOf(name)}[0]", _findings, read)],
    };

    private Entry? Take(string name, bool mayBeJson = false)
    {
        _known.Add(name);
        if (_entry.Members?.GetValueOrDefault(name) is not { } entry)
            return null;

        _findings.Place(PathOf(name), entry);
        return entry.IsEmpty ? null : mayBeJson && entry.Text?.TrimStart() is ['[' or '{', ..] ? JsonEntries.Read(entry.Text, entry.Name, entry.Line) : entry;
    }

    private T? Parsed<T>(string name, string rule, Func<string, T?> parse)
        where T : struct =>
        Take(name) is { } entry ? parse(entry.Text?.Trim() ?? "") ?? Wrong<T?>(entry, rule) : null;

    private string? TextOf(Entry entry) => entry.Text?.Trim() ?? Wrong<string>(entry, "Must be text.");

    private T? Wrong<T>(Entry entry, string message)
    {
        _findings.Add(entry, message);
        return default;
    }

    private string PathOf(string name) => _path is "" ? name : $"{_path}.{name}";
}
