using System.Text.Json;
using System.Text.RegularExpressions;

namespace Issuant.Application.Deliveries;

/// <summary>The messages' templates in each language: the built-in ones, under any that the operator's folder replaces or adds.</summary>
internal sealed partial class Wording
{
    private const string LayoutFile = "email.html";
    private const string Resources = "templates/";
    private const int MaxFileBytes = 64 * 1024;

    // No template can hold both a link and a PIN, and an SMS can name no person or credential.
    private static readonly Dictionary<string, (string? Needs, string[] May)> Placeholders = new()
    {
        ["direction"] = (null, []),
        ["offer.subject"] = (null, ["name", "credential"]),
        ["offer.text"] = (null, ["name", "credential", "expires"]),
        ["offer.button"] = (null, []),
        ["offer.scan"] = (null, []),
        ["offer.pinNote"] = (null, []),
        ["offer.sms"] = ("url", []),
        ["offer.pushTitle"] = (null, []),
        ["offer.push"] = (null, []),
        ["pin.subject"] = (null, []),
        ["pin.text"] = ("pin", []),
        ["code.subject"] = (null, []),
        ["code.text"] = ("code", []),
        ["help"] = ("helpLine", []),
        [LayoutFile] = ("url", ["lang", "direction", "subject", "header", "text", "button", "scan", "qr", "footer"]),
    };

    private readonly Dictionary<string, Dictionary<string, string>> _languages = [];

    /// <exception cref="FormatException">A file of the folder is wrong. The message names it.</exception>
    public Wording(string? folder)
    {
        var assembly = typeof(Wording).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(Resources, StringComparison.Ordinal)))
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            Add(name[Resources.Length..], reader.ReadToEnd());
        }

        foreach (var file in folder is null ? [] : new DirectoryInfo(folder).GetFiles().Where(file => file.Name is LayoutFile || file.Extension is ".json"))
            Add(file.Name, file.Length <= MaxFileBytes ? File.ReadAllText(file.FullName) : throw new FormatException($"{file.Name} is over {MaxFileBytes / 1024} KB."));
    }

    public IEnumerable<string> Tags => _languages.Keys;

    public bool Has(string language) => _languages.ContainsKey(language);

    /// <summary>One pass, so that a value which looks like a placeholder stays text.</summary>
    public string Fill(string language, string key, params (string Name, string Value)[] values) =>
        Placeholder().Replace(Template(language, key), found => values.First(value => value.Name == found.Groups[1].Value).Value);

    public string Layout(params (string Name, string Value)[] values) => Fill(Languages.Default, LayoutFile, values);

    private string Template(string language, string key) =>
        _languages[language].GetValueOrDefault(key) ?? _languages.GetValueOrDefault(language.Split('-')[0])?.GetValueOrDefault(key) ?? _languages[Languages.Default][key];

    private void Add(string file, string text)
    {
        var language = file is LayoutFile ? Languages.Default : Path.GetFileNameWithoutExtension(file).ToLowerInvariant().Replace('_', '-');
        if (!Tag().IsMatch(language))
            throw new FormatException($"{file} must be named for its language, as in sw.json or pt-BR.json.");

        _languages.TryAdd(language, []);
        foreach (var (key, template) in file is LayoutFile ? new() { [LayoutFile] = text } : Parse(file, text))
            _languages[language][key] = Fault(key, template) is { } fault ? throw new FormatException($"{file}: {key} {fault}.") : template;
    }

    private static Dictionary<string, string> Parse(string file, string text)
    {
        try
        {
            return JsonSerializer.Deserialize<Dictionary<string, string>>(text) ?? throw new JsonException();
        }
        catch (JsonException broken)
        {
            throw new FormatException($"{file} must be a JSON object of texts. See line {(broken.LineNumber ?? 0) + 1}.");
        }
    }

    private static string? Fault(string key, string? template)
    {
        if (!Placeholders.TryGetValue(key, out var allowed))
            return $"is no template. These are: {string.Join(", ", Placeholders.Keys.Where(known => known != LayoutFile))}";
        if (string.IsNullOrWhiteSpace(template))
            return "is empty";

        string[] used = [.. Placeholder().Matches(template).Select(found => found.Groups[1].Value)];
        return used.FirstOrDefault(name => name != allowed.Needs && !allowed.May.Contains(name)) is { } unknown ? $"may not use {{{unknown}}}"
            : allowed.Needs is { } needed && !used.Contains(needed) ? $"must use {{{needed}}}"
            : key is "direction" && template is not ("ltr" or "rtl") ? "must be ltr or rtl"
            : null;
    }

    [GeneratedRegex(@"\{([A-Za-z_]+)\}")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"^[a-z]{2,3}(-[a-z0-9]{2,8}){0,2}\z")]
    private static partial Regex Tag();
}
