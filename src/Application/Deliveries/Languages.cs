namespace Issuant.Application.Deliveries;

internal sealed class Languages(Wording wording)
{
    public const string Default = "en";

    /// <summary>The nearest language that has templates, from Odoo's <c>fr_FR</c> or <c>sr@latin</c>, or a tag such as <c>es-419</c>.</summary>
    public string Pick(string? lang)
    {
        var parts = (lang ?? "").Trim().ToLowerInvariant().Split(['_', '-', '@', '.'], 4);
        return Enumerable.Range(0, parts.Length).Select(dropped => string.Join('-', parts[..^dropped])).FirstOrDefault(wording.Has) ?? Default;
    }
}
