using System.Text.Json;
using System.Text.RegularExpressions;
using Issuant.Domain;

namespace Issuant.Api.Portal;

/// <summary>The public pages' words: the built-in ones, under those of a folder's <c>LANGUAGE.json</c> files.</summary>
internal sealed partial class PageTexts
{
    private const string Fallback = "en";
    private const string Prefix = "page-texts/";
    private const int MaxTextLength = 1000;

    private readonly SortedDictionary<string, Wording> _languages = new(StringComparer.Ordinal);

    public PageTexts(string? folder, Days days)
    {
        var assembly = typeof(PageTexts).Assembly;
        var texts = assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(name => Path.GetFileNameWithoutExtension(name), name => Parse(assembly.GetManifestResourceStream(name)!));
        var english = texts[Fallback];

        foreach (var (language, own) in string.IsNullOrWhiteSpace(folder) ? [] : ReadFolder(folder, english))
            texts[language] = Over(texts.GetValueOrDefault(language) ?? [], own);
        foreach (var (language, own) in texts)
            _languages[language] = new(language, Over(texts[Fallback], own), days);
    }

    public IEnumerable<Wording> All => _languages.Values;

    /// <summary>The first of these that there are words for. They may be spelled fr, fr-CA or fr_CA.</summary>
    public Wording For(IEnumerable<string?> wanted) =>
        wanted.Select(tag => _languages.GetValueOrDefault(Wording.LanguageOf(tag ?? ""))).FirstOrDefault(found => found is not null) ?? _languages[Fallback];

    private static Dictionary<string, string> Over(Dictionary<string, string> under, Dictionary<string, string> over) => over.UnionBy(under, text => text.Key).ToDictionary();

    private static Dictionary<string, string> Parse(Stream json)
    {
        using (json)
            return JsonSerializer.Deserialize<Dictionary<string, string>>(json) ?? [];
    }

    private static Dictionary<string, Dictionary<string, string>> ReadFolder(string folder, Dictionary<string, string> english) => Directory.Exists(folder)
        ? Directory.GetFiles(folder, "*.json").ToDictionary(file => Path.GetFileNameWithoutExtension(file), file => ReadFile(file, english))
        : throw new StartupException($"Issuant__Portal__TextsDir names no folder: {folder}");

    private static Dictionary<string, string> ReadFile(string file, Dictionary<string, string> english)
    {
        StartupException Bad(string problem) => new($"{file}, in Issuant__Portal__TextsDir: {problem}");

        if (!LanguageCode().IsMatch(Path.GetFileNameWithoutExtension(file)))
            throw Bad("Its name must be a language code, as in fr.json.");

        try
        {
            var texts = Parse(File.OpenRead(file));
            return texts.Select(text => ProblemWith(text.Key, text.Value, english)).FirstOrDefault(problem => problem is not null) is { } first ? throw Bad(first) : texts;
        }
        catch (Exception problem) when (problem is JsonException or IOException or UnauthorizedAccessException)
        {
            throw Bad($"It must be a readable JSON object of texts. {problem.Message}");
        }
    }

    private static string? ProblemWith(string name, string? text, Dictionary<string, string> english) => text switch
    {
        _ when !english.ContainsKey(name) && !name.StartsWith("type.", StringComparison.Ordinal) => $"No page has a text called \"{name}\".",
        not { Length: > 0 and <= MaxTextLength } => $"\"{name}\" must be from 1 to {MaxTextLength} characters.",
        _ when name is "direction" && text is not ("ltr" or "rtl") => "\"direction\" must be ltr or rtl.",
        _ when name is "months" && text.Split(',').Length != 12 => "\"months\" must be twelve names with commas between them.",
        _ => Placeholder().Matches(text).Select(found => found.Value).Except(Placeholder().Matches(english.GetValueOrDefault(name, "")).Select(found => found.Value))
            .Select(unknown => $"\"{name}\" has no value for {unknown}.").FirstOrDefault(),
    };

    [GeneratedRegex(@"^[a-z]{2,3}\z")]
    private static partial Regex LanguageCode();

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Placeholder();
}
