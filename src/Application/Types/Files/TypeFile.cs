using Issuant.Application.Commands;
using Issuant.Domain;
using Issuant.Domain.Types;
using Issuant.Formats.Jose;

namespace Issuant.Application.Types.Files;

/// <summary>A definition as read, and not yet validated.</summary>
internal sealed record Written<T>(T Definition, Findings Findings);

/// <summary>The types in one file, JSON or Odoo XML, with notes on how it was understood.</summary>
internal sealed record TypeFile(IReadOnlyList<Written<TypeDefinition>> Types, IReadOnlyList<string> Notes)
{
    public const int MaxTypes = 20;

    public static Outcome<TypeFile> Read(string source)
    {
        try
        {
            var (text, notes, types) = (DefinitionText.Clean(source), new List<string>(), new List<Written<TypeDefinition>>());
            foreach (var entry in text.TrimStart() is ['<', ..] ? OdooXml.Read(text, notes) : [JsonEntries.Read(text)])
            {
                var findings = new Findings();
                var type = Section.Read(entry, "", findings, Type);
                if (findings.Refusal is { } refusal)
                    return refusal;
                if (types.Exists(earlier => earlier.Definition.Code == type.Code))
                    throw new UnreadableFileException(entry.Line, "An earlier record has the same code.");
                if (types.Count == MaxTypes)
                    throw new UnreadableFileException(entry.Line, $"A file may hold at most {MaxTypes} types.");

                notes.AddRange(TypeNotes.OnWritten(type));
                types.Add(new(WithRecordStatus(type), findings));
            }

            return new TypeFile(types, notes);
        }
        catch (FormatException problem)
        {
            return Refusal.Invalid("source", problem.Message);
        }
    }

    public static bool IsStatus(string path) => path.Split('.', '[')[0] is "status";

    private static TypeDefinition Type(Section file)
    {
        var usual = new TypeDefinition(file.Text("code") ?? "", file.Text("sourceModel") ?? "");
        return usual with
        {
            ValidityDays = file.Number("validityDays") ?? usual.ValidityDays,
            SigningAlgorithm = file.Text("signingAlgorithm")?.ToUpperInvariant() switch { "EDDSA" or "ED25519" => Algorithms.EdDSA, var name => name ?? usual.SigningAlgorithm },
            AutoOffer = file.Flag("autoOffer") ?? usual.AutoOffer,
            RequirePin = file.Flag("requirePin") ?? usual.RequirePin,
            NeedsApproval = file.Flag("needsApproval") ?? usual.NeedsApproval,
            AllowRefresh = file.Flag("allowRefresh") ?? usual.AllowRefresh,
            Format = file.Text("format")?.ToLowerInvariant() switch { "sd_jwt_vc" or "sd-jwt vc" or CredentialFormats.SdJwtVc.OldId or null => usual.Format, var name => name },
            EligibleWhen = file.Expression("eligibleWhen"),
            SuspendWhen = file.Expression("suspendWhen"),
            RevocationCause = file.Expression("revocationCause"),
            NotBefore = file.Expression("notBefore"),
            NotAfter = file.Expression("notAfter"),
            Checks = file.Sections("checks", check => new TypeCheck(check.Expression("condition") ?? "", check.Text("message") ?? "")),
            Mapping = file.Expression("mapping"),
            AlwaysDisclosed = file.Names("alwaysDisclosed"),
            SelectivelyDisclosable = file.Names("selectivelyDisclosable"),
            CosmeticClaims = file.Names("cosmeticClaims"),
            Display = file.Sections("display", display => Display(display, usual.Code)),
        };
    }

    private static TypeDisplay Display(Section display, string code)
    {
        var usual = new TypeDisplay(display.Text("name") ?? code);
        return usual with
        {
            // Odoo writes en_US.
            Locale = display.Text("locale")?.Replace('_', '-') ?? usual.Locale,
            Description = display.Text("description"),
            LogoUri = display.Text("logoUri"),
            BackgroundColor = display.Text("backgroundColor") ?? usual.BackgroundColor,
            TextColor = display.Text("textColor") ?? usual.TextColor,
            Claims = display.Labels("claims") ?? usual.Claims,
        };
    }

    private static TypeDefinition WithRecordStatus(TypeDefinition type)
    {
        static string Issued(string path) => IsStatus(path) ? ClaimRules.RecordStatus + path["status".Length..] : path;
        static string[] AllIssued(IEnumerable<string> paths) => [.. paths.Select(Issued).Distinct()];

        return type with
        {
            AlwaysDisclosed = AllIssued(type.AlwaysDisclosed),
            SelectivelyDisclosable = AllIssued(type.SelectivelyDisclosable),
            CosmeticClaims = AllIssued(type.CosmeticClaims),
            Display = [.. type.Display.Select(display => display with
            {
                Claims = display.Claims.DistinctBy(label => Issued(label.Key)).ToDictionary(label => Issued(label.Key), label => label.Value),
            })],
        };
    }
}
