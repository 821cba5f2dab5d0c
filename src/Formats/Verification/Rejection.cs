using System.Text.Json;
using System.Text.Json.Nodes;

namespace Issuant.Formats.Verification;

/// <summary>Callers switch on these, in snake case. docs/verifying.md lists them, and a test keeps it so.</summary>
internal enum Rejection
{
    Malformed,
    UnsupportedFormat,
    WrongTyp,
    AlgorithmNotAllowed,
    UntrustedIssuer,
    KeysUnavailable,
    UnknownKey,
    KeyCompromised,
    InvalidSignature,
    RepeatedDisclosure,
    InvalidDisclosure,
    InvalidClaim,
    Expired,
    NotYetValid,
    KeyBindingRequired,
    NoHolderKey,
    InvalidKeyBinding,
    WrongHolderKey,
    WrongSdHash,
    WrongAudience,
    WrongNonce,
    StaleKeyBinding,
    StatusUnavailable,
    StatusListExpired,
    Revoked,
    Suspended,
    UnknownStatus,
    WrongCredentialType,
    ClaimMissing,
    Declined,
}

/// <summary>Ends a verification. Its message quotes nothing from the presentation.</summary>
internal sealed class RejectedException(Rejection code, string detail) : Exception(detail)
{
    public Rejection Code => code;

    public DateTimeOffset? ValidFrom { get; init; }

    public static T IfUnreadable<T>(Rejection code, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (FormatException fault)
        {
            throw new RejectedException(code, fault.Message);
        }
    }
}

/// <summary>The claims of a valid presentation, or why it is not one. Never both.</summary>
internal sealed record Finding(JsonObject? Claims, Rejection? Error = null, string? Detail = null)
{
    /// <summary>The signed <c>nbf</c> of a credential that is not valid yet.</summary>
    public DateTimeOffset? ValidFrom { get; init; }

    public static Finding No(Rejection error, string detail) => new(null, error, detail);

    public static string Spelled(Rejection error) => JsonNamingPolicy.SnakeCaseLower.ConvertName(error.ToString());

    public JsonObject ToJson() => Error is { } error
        ? new() { ["valid"] = false, ["error"] = Spelled(error), ["detail"] = Detail }
        : new() { ["valid"] = true, ["claims"] = Claims!.DeepClone() };

    public override string ToString() => Error?.ToString() ?? "Valid";
}
