using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;
using Issuant.Domain.Types;
using Issuant.Formats;
using Issuant.Formats.Jose;
using Issuant.Formats.SdJwt;

namespace Issuant.Application.Types;

/// <summary>A type by its code or its file's text, and a record by its key or its JSON. With both, the code picks a type from the file.</summary>
internal sealed record PreviewRequest(string? CredentialType, string? Source, string? RecordKey, string? Record);

/// <param name="Refusal">Why the type would not issue for the record.</param>
internal sealed record Preview(TypeDefinition Type, Refusal? Refusal, JsonObject Claims, IReadOnlyList<ListedClaim> Listing);

/// <summary>Shows what a type would make of a record. It only reads.</summary>
internal sealed class Previewer(DossierReader reader, TypeChecker checker, Assessor assessor, ServiceKeys keys, PublicUrls urls, TimeProvider clock)
{
    public async Task<Outcome<Preview>> PreviewAsync(PreviewRequest request, CancellationToken cancellation)
    {
        if (request.RecordKey is null == request.Record is null)
            return Refusal.Invalid("record", "Give either recordKey or record.");

        var (catalogue, now) = (await reader.CatalogueAsync(), clock.GetUtcNow());
        var type = request.Source is { } source ? await UnsavedAsync(source, request.CredentialType, now, cancellation) : Defined(catalogue, request.CredentialType);
        if (type.Refusal is not null)
            return type.Refusal;

        var model = catalogue.Model(type.Value.Definition.SourceModel);
        var record = request.Record is { } json ? await GivenAsync(model, json) : await StoredAsync(model, request.RecordKey!);
        if (record.Refusal is not null)
            return record.Refusal;

        var (_, verdict, claims) = await assessor.AssessAsync(catalogue, type.Value, record.Value, Person.New(now), cancellation);
        try
        {
            // Signing with a throwaway key shows what the real issuer would hide, and what it would refuse.
            var trial = SdJwtIssuer.Issue(PrivateKey.Generate(Algorithms.ES256), [], [], claims, CompiledType.Of(type.Value).Disclosure);
            var selective = type.Value.Definition.Format is SdJwtVc.Id;
            return new Preview(type.Value.Definition, verdict.RefusalAt(now), claims, [.. new ClaimListing(SdJwtToken.Parse(trial)).Claims.Select(claim => claim with { Disclosable = claim.Disclosable && selective })]);
        }
        catch (FormatException unfit)
        {
            return new Preview(type.Value.Definition, new(RefusalCode.MappingFailed, unfit.Message), [], []);
        }
    }

    private static Outcome<TypeVersion> Defined(Catalogue catalogue, string? code) =>
        code is null ? Refusal.Invalid("credentialType", "Give credentialType or source.")
        : catalogue.Types.TryGetValue(code, out var type) ? type.Current
        : catalogue.UnknownType(code);

    private async Task<Outcome<TypeVersion>> UnsavedAsync(string source, string? code, DateTimeOffset now, CancellationToken cancellation)
    {
        var file = await checker.ReadAsync(source, cancellation);
        if (file.Refusal is not null)
            return file.Refusal;

        TypeDefinition[] types = [.. file.Value.Types.Select(type => type.Definition)];
        return types.Where(type => code is null || type.Code == code).ToArray() is [var only]
            ? new TypeVersion(1, only, new("preview", now))
            : Refusal.Invalid("credentialType", $"Must be one of the source's types: {string.Join(", ", types.Select(type => type.Code))}.");
    }

    private async Task<Outcome<JsonObject>> StoredAsync(SourceModel model, string key) =>
        (await reader.ReadAsync(new(RecordLookup: keys.RecordLookup(model.Name, key.Trim())))).Found is { File.Record.Withdrawn: false } found
            ? RecordContent.Open(found.File.Record, found.Owner).Fields
            : Refusal.NotFound($"{model.Name} record");

    // As if it were posted: what it leaves out of its person is filled in from what is stored.
    private async Task<Outcome<JsonObject>> GivenAsync(SourceModel model, string json)
    {
        var read = Parse(json, model);
        if (read.Refusal is not null)
            return read.Refusal;

        var incoming = read.Value;
        var (_, found, named, _) = await reader.ReadAsync(new(RecordLookup: keys.RecordLookup(model.Name, incoming.Key), PersonLookup: keys.PersonLookup(incoming.PersonId)));
        var stored = found is not null && found.Owner.Id == named?.Id
            ? RecordContent.Open(found.File.Record, found.Owner).Fields
            : null;
        var fields = RecordMerge.Over(incoming, stored);
        ProfileMerge.CopyInto(fields, incoming.Shape, ProfileMerge.Over(incoming, named?.Profile() ?? []));
        return fields;
    }

    private Outcome<IncomingRecord> Parse(string json, SourceModel model)
    {
        try
        {
            return Encoding.UTF8.GetBytes(json.TrimStart('\uFEFF')) is { Length: <= RecordReader.MaxBytes } utf8
                ? RecordReader.Read(JsonText.ParseObject(utf8), model, urls)
                : Refusal.Invalid("record", $"Must be at most {RecordReader.MaxBytes} bytes.");
        }
        catch (FormatException problem)
        {
            return Refusal.Invalid("record", problem.Message);
        }
    }
}
