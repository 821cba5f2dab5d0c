using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application.CredentialFormats;
using Issuant.Application.Issuances;
using Issuant.Domain.Types;
using Issuant.Formats;

namespace Issuant.Api.OpenId4Vci;

internal enum Dialect
{
    Final,
    Draft15,

    /// <summary>A format with one proof, which drafts 13 to 15 all allow. The answer suits each.</summary>
    Draft13To15,
    Draft14,
    Draft13,
}

/// <summary>All that drafts 13 to 15 of OpenID4VCI say differently from version 1.0. Nothing behind the endpoints knows of them.</summary>
internal static class Dialects
{
    /// <param name="atOldIssuer">Whether it came to the issuer identifier that serves drafts 13 and 14.</param>
    public static Dialect Of(JsonObject request, bool atOldIssuer) => (NamedFormat(request), request.ContainsKey("proofs")) switch
    {
        (var format, var batch) when atOldIssuer || format is SdJwtVc.OldId => batch ? Dialect.Draft14 : Dialect.Draft13,
        (not null, false) => Dialect.Draft13To15,
        (not null, true) => Dialect.Draft15,
        _ => request.ContainsKey("proof") ? Dialect.Draft15 : Dialect.Final,
    };

    /// <summary>Beside a configuration's id, a format is just an unknown parameter.</summary>
    public static string? NamedFormat(JsonObject request) => request.ContainsKey("credential_configuration_id") || request.ContainsKey("credential_identifier") ? null : request.Text("format");

    /// <summary>The older issuer's metadata promises the older name, whether or not a request repeats it.</summary>
    public static string? SignedAs(string? named, bool atOldIssuer) => named ?? (atOldIssuer ? SdJwtVc.OldId : null);

    public static string? TypeNamedBy(JsonObject request, FormatShelf formats) =>
        NamedFormat(request) is { } format ? formats.Find(format)?.TypeCodeIn(request) : request.Text("credential_configuration_id");

    public static JsonArray? ProofsIn(JsonObject request) => (request["proofs"], request["proof"]) switch
    {
        (JsonObject { Count: 1 } proofs, null) => proofs["jwt"] as JsonArray,
        (null, JsonObject proof) when proof.Text("proof_type") is "jwt" => [proof["jwt"]?.DeepClone()],
        _ => null,
    };

    /// <summary>Only version 1.0, which keeps alg inside the key, demands that such a request be encrypted itself.</summary>
    public static bool MayAskPlainlyForEncryption(JsonNode parameters) => (parameters as JsonObject)?.ContainsKey("alg") is true;

    public static JsonObject Issued(this Dialect dialect, IReadOnlyList<string> credentials, WalletTokens tokens) => new JsonObject
    {
        ["credentials"] = dialect is Dialect.Draft13 ? null
            : new JsonArray([.. credentials.Select(credential => dialect is Dialect.Draft14 ? (JsonNode)credential : new JsonObject { ["credential"] = credential })]),
        ["credential"] = dialect is Dialect.Draft13 or Dialect.Draft13To15 ? credentials[0] : null,
        ["c_nonce"] = dialect.NextNonce(tokens),
    }.Present();

    /// <summary>What the deferred endpoint says while the credential still waits, if not what version 1.0 does.</summary>
    public static ProtocolError? StillWaiting(this Dialect dialect) => dialect is Dialect.Final ? null : new("issuance_pending", "The credential is waiting for approval.");

    public static ProtocolError Spell(this Dialect dialect, ProtocolError error, WalletTokens tokens) => (dialect, error.Code) switch
    {
        (Dialect.Final, _) => error,
        (_, "unknown_credential_configuration") => error with { Code = "unsupported_credential_type" },
        (_, "unknown_credential_identifier") => error with { Code = "invalid_credential_request" },
        (not Dialect.Draft15, "invalid_nonce" or "invalid_proof") => error with { Code = "invalid_proof", Nonce = dialect.NextNonce(tokens) },
        _ => error,
    };

    /// <summary>Draft 15 looks for a configuration's display and claims at its top.</summary>
    public static JsonObject AlsoForDraft15(JsonObject configuration)
    {
        foreach (var (name, value) in configuration["credential_metadata"]!.AsObject())
            configuration[name] = value?.DeepClone();
        return configuration;
    }

    /// <summary>Drafts 13 and 14 have another name for the format, and a map where later ones have a list of claims.</summary>
    public static JsonObject ForDraft13(JsonObject configuration, TypeDefinition type, ICredentialFormat format)
    {
        configuration.Remove("credential_metadata", out var metadata);
        (configuration["format"], configuration["display"]) = (format.OldName, metadata!["display"]?.DeepClone());

        var labelled = type.Display.SelectMany(display => display.Claims.Select(label => (Name: label.Key, Label: label.Value, display.Locale))).Where(claim => claim.Name.IndexOfAny(['.', '[']) < 0);
        var claims = new JsonObject(labelled.GroupBy(claim => claim.Name).Select(claim => KeyValuePair.Create<string, JsonNode?>(
            claim.Key, new JsonObject { ["display"] = claim.Select(label => new JsonObject { ["name"] = label.Label, ["locale"] = label.Locale }).OrNone() })));
        (format.ClaimsRoot is null ? configuration : configuration[format.Identify(type.Code).Key]!)[format.ClaimsRoot ?? "claims"] = claims;
        return configuration;
    }

    private static string? NextNonce(this Dialect dialect, WalletTokens tokens) => dialect is Dialect.Final or Dialect.Draft15 ? null : tokens.NewNonce();
}
