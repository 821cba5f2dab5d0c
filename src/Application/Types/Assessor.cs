using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Checks;
using Issuant.Application.Issuances;
using Issuant.Application.Jq;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Issuances;
using Issuant.Domain.Records;
using Issuant.Domain.Types;
using Issuant.Formats;

namespace Issuant.Application.Types;

/// <param name="Claims">Empty unless the record is supported.</param>
internal sealed record Assessment(TypeVersion Type, Verdict Verdict, JsonObject Claims)
{
    public Assessment With(Refusal objection) => this with { Verdict = Verdict with { Objection = objection } };
}

/// <summary>Runs a type's rules and mapping on a record.</summary>
internal sealed class Assessor(JqRunner jq, HostChecks hostChecks, Days days, TimeProvider clock)
{
    /// <summary>What a type's <c>revocationCause</c> may yield. Anything else could be personal, and is stored as "ineligible".</summary>
    private static readonly Cause[] RecordCauses = [Cause.Paid, Cause.Cancelled, Cause.Rejected, Cause.Expired, Cause.Exited];

    public async Task<Assessment> AssessAsync(Catalogue catalogue, TypeVersion type, OpenFile found, CancellationToken cancellation) =>
        found.File.Record.Withdrawn
            ? new(type, new(Standing.Unsupported), [])
            : await AssessAsync(catalogue, type, RecordContent.Open(found.File.Record, found.Owner).Fields, found.Owner, cancellation);

    /// <summary>For background work, which one broken check of the host's must not stall.</summary>
    public async Task<Verdict> VerdictToOfferAsync(Catalogue catalogue, TypeVersion type, OpenFile found, CancellationToken cancellation)
    {
        if (found.File.Record.Withdrawn)
            return new(Standing.Unsupported);

        var record = RecordContent.Open(found.File.Record, found.Owner).Fields;
        return (await hostChecks.ApplyUnlessBrokenAsync(await RunRulesAsync(catalogue, type, record, found.Owner, cancellation), record, cancellation)).Verdict;
    }

    public async Task<List<Judgement>> JudgeAsync(
        Catalogue catalogue, string model, RecordFile? file, JsonObject record, Person person, DateTimeOffset now, CancellationToken cancellation)
    {
        var judgements = new List<Judgement>();
        foreach (var type in catalogue.TypesOf(model).Where(type => type.Retired is null || file?.HasAnythingOpen(type.Code, now) is true))
        {
            var verdicts = new Dictionary<int, Verdict>();
            foreach (var version in RecordDecider.VersionsToJudge(file, type, now))
            {
                var rules = type.Version(version);
                var issuedClaims = ClaimsUnderOutdated(rules, file?.LiveCredential(type.Code, now), person);
                var assessment = await RunRulesAsync(catalogue, rules, record, person, cancellation, issuedClaims);
                verdicts[version] = (version == type.Current.Number ? await hostChecks.ApplyUnlessBrokenAsync(assessment, record, cancellation) : assessment).Verdict;
            }

            judgements.Add(new(type, verdicts));
        }

        return judgements;
    }

    public async Task<Assessment> AssessAsync(Catalogue catalogue, TypeVersion type, JsonObject record, Person person, CancellationToken cancellation) =>
        await hostChecks.ApplyAsync(await RunRulesAsync(catalogue, type, record, person, cancellation), record, cancellation);

    private static JsonObject? ClaimsUnderOutdated(TypeVersion type, Credential? live, Person person) =>
        live?.Issuance.Basis.TypeVersion == type.Number && BuiltIns.SuccessorOf(type) is not null
            ? CredentialSigner.OpenClaims(live, person)
            : null;

    /// <summary>An earlier release's built-in keeps its claims, but ends and pauses as today's does.</summary>
    private async Task<Assessment> RunRulesAsync(
        Catalogue catalogue,
        TypeVersion type,
        JsonObject record,
        Person person,
        CancellationToken cancellation,
        JsonObject? issuedClaims = null)
    {
        if (BuiltIns.SuccessorOf(type) is { } successor)
        {
            var today = (await RunOwnRulesAsync(catalogue, successor, record, person, null, cancellation)).Verdict;
            // The upgrade must not end a credential merely because today's rules would not have issued it.
            var isEnded = today is { Standing: Standing.Unsupported, Cause: not Cause.Ineligible };
            if (isEnded || today.Standing is Standing.Suspended)
                return new(type, today, []);
        }

        return await RunOwnRulesAsync(catalogue, type, record, person, issuedClaims, cancellation);
    }

    private async Task<Assessment> RunOwnRulesAsync(
        Catalogue catalogue,
        TypeVersion type,
        JsonObject record,
        Person person,
        JsonObject? issuedClaims,
        CancellationToken cancellation)
    {
        var compiled = CompiledType.Of(type);
        var input = compiled.UsesDays ? LocalDays.AddTo(record, days, clock.GetUtcNow()) : record;
        var results = await jq.RunAsync(compiled.Program, JsonText.ToUtf8(input), cancellation);
        Assessment Without(Verdict verdict) => new(type, verdict, []);

        try
        {
            // Paused or ended, it supports nothing. Suspending is the choice that can be undone.
            if (results[CompiledType.Suspended].Error is { } error && results[CompiledType.Eligible] is { Error: null } eligible && !Holds(eligible, "eligibility rule"))
                return Without(new(Standing.Suspended) { Objection = new(RefusalCode.MappingFailed, $"It is not eligible, and is taken as suspended because the suspend rule failed: {error}") });
            if (Holds(results[CompiledType.Suspended], "suspend rule"))
                return Without(new(Standing.Suspended));
            if (!Holds(results[CompiledType.Eligible], "eligibility rule"))
                return Without(new(Standing.Unsupported) { Cause = CauseIn(results[CompiledType.Cause].Value) });
            if (ModelShape.Of(catalogue.Model(type.Definition.SourceModel)).Missing(record, Need.ToIssue).ToArray() is [_, ..] missing)
                return Without(new(Standing.Unreadable) { Objection = Refusal.Invalid(missing) });

            var supported = Supported(type, results, person, issuedClaims);
            return catalogue.Types.GetValueOrDefault(type.Code)?.Retired is null ? supported : supported.With(new(RefusalCode.TypeRetired, "The type is retired."));
        }
        catch (FormatException failure)
        {
            return Without(new(Standing.Unreadable) { Objection = new(RefusalCode.MappingFailed, $"{type.Code} failed on this record. {failure.Message}") });
        }
    }

    private Assessment Supported(
        TypeVersion type, IReadOnlyList<JqResult> results, Person person, JsonObject? issuedClaims)
    {
        var mapped = ClaimRules.Clean(ValueOf(results[CompiledType.Claims], "mapping"));
        var claims = FieldValues.WithoutNoise(mapped)!.AsObject();
        var notBefore = ValueOf(results[CompiledType.NotBefore], "notBefore");
        var notAfter = ValueOf(results[CompiledType.NotAfter], "notAfter");
        var validity = Validity.Read(notBefore, notAfter, days);
        string[] failed = [.. type.Definition.Checks.Where((_, i) => !Holds(results[CompiledType.FirstCheck + i], $"check {i + 1}")).Select(check => check.Message)];

        // In UTC, so that setting the time zone supersedes nothing.
        var compared = Validity.Read(notBefore, notAfter, Days.Utc);
        var cosmetic = type.Definition.CosmeticClaims;
        string FingerprintOf(JsonObject spelling) =>
            Fingerprints.Of(spelling, cosmetic, compared.NotAfter, person.Key, compared.NotBefore);

        List<string> earlier = [];
        if (!JsonNode.DeepEquals(mapped, claims))
            earlier.Add(FingerprintOf(mapped));
        if (issuedClaims is not null)
            earlier.Add(FingerprintOf(BuiltIns.WithCosmeticsOf(issuedClaims, mapped, type.Code)));

        return new(type, new(Standing.Supported)
        {
            Fingerprint = FingerprintOf(claims),
            EarlierFingerprints = earlier,
            NotBefore = validity.NotBefore,
            NotAfter = validity.NotAfter,
            Objection = failed is [] ? null : new(RefusalCode.CheckFailed, string.Join(" ", failed)),
        }, claims);
    }

    private static JsonNode? ValueOf(JqResult result, string part) => result.Error is { } error ? throw new FormatException($"Its {part}: {error}") : result.Value;

    private static bool Holds(JqResult result, string part) => ValueOf(result, part)?.GetValueKind() is not (null or JsonValueKind.False);

    private static Cause CauseIn(JsonNode? named) =>
        RecordCauses.FirstOrDefault(cause => cause.ToString().Equals(named?.ToString(), StringComparison.OrdinalIgnoreCase), Cause.Ineligible);
}
