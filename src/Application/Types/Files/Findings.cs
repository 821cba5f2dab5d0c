using Issuant.Domain;

namespace Issuant.Application.Types.Files;

/// <summary>What is wrong with one definition, and where in its file each setting stands.</summary>
internal sealed class Findings
{
    public const int MaxErrors = 20;
    private const int MaxNameLength = 128;

    private readonly Dictionary<string, Entry> _places = [];
    private readonly List<FieldError> _errors = [];

    public Refusal? Refusal => _errors.Count > 0 ? Refusal.Invalid(_errors) : null;

    public void Place(string path, Entry entry) => _places[path] = entry;

    public void Add(Entry entry, string message) => Add(entry.Line, entry.Name, message);

    /// <summary>Restates errors about a definition in the terms of its file.</summary>
    public Refusal Locate(Refusal refusal)
    {
        foreach (var error in refusal.Fields)
        {
            var path = _places.Keys.Where(known => known is "" || known == error.Field || error.Field.StartsWith($"{known}.", StringComparison.Ordinal)
                || error.Field.StartsWith($"{known}[", StringComparison.Ordinal)).MaxBy(known => known.Length)!;
            Add(_places[path].Line, _places[path].Name + error.Field[path.Length..], error.Message);
        }

        return Refusal ?? refusal;
    }

    private void Add(int line, string name, string message)
    {
        if (_errors.Count < MaxErrors)
            _errors.Add(new(name is "" ? "source" : name[..Math.Min(name.Length, MaxNameLength)], $"{message} (line {line})"));
    }
}
