using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Formats;

namespace Issuant.Application.People;

/// <summary>A person's row in the vault, with their key unwrapped. It lives for one request: no node caches a person's key.</summary>
internal sealed record Person(Guid Id, SecretKey Key, Sealed? SealedProfile, long Revision)
{
    /// <summary>When OpenSPP took the person out. The profile holds false once a record says they are in.</summary>
    public const string Disabled = "disabled";

    /// <summary>The fields that belong to the person and not to any one record.</summary>
    public static readonly string[] ProfileFields = ["id", "name", "mobile", "email", "fcm_token", "wallet_did", "lang"];

    /// <summary>The end of their did:web. It comes from their key, so nothing links it to their events once that is gone.</summary>
    public Guid DidId => Key.MacAsId("did");

    public static bool IsDisabledField(string path) => path.Split('.')[^1] is Disabled;

    public static Person New(DateTimeOffset now) => new(Guid.CreateVersion7(now), SecretKey.Generate(), null, 0);

    public JsonObject Profile() => SealedProfile is null ? [] : OpenJson(SealedProfile, $"profile/{Id}");

    public Sealed SealProfile(JsonObject profile) => SealJson(profile, $"profile/{Id}");

    public Sealed WrapKey(ServiceKeys keys) => keys.People.Wrap(Key, $"person/{Id}");

    public Sealed SealJson(JsonNode value, string context) => Key.Seal(JsonText.ToUtf8(value), context);

    public JsonObject OpenJson(Sealed value, string context) => JsonNode.Parse(Key.Open(value, context))!.AsObject();

    public Sealed? SealReason(string? reason, Guid credentialId, Stamp stamp) =>
        string.IsNullOrWhiteSpace(reason) ? null : Key.Seal(Encoding.UTF8.GetBytes(reason), ReasonContext(credentialId, stamp));

    public string OpenReason(Sealed reason, Guid credentialId, Stamp stamp) => Encoding.UTF8.GetString(Key.Open(reason, ReasonContext(credentialId, stamp)));

    private static string ReasonContext(Guid credentialId, Stamp stamp) => $"reason/{credentialId}/{stamp.At.ToUnixTimeMilliseconds()}";
}
