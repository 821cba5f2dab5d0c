using System.Globalization;
using System.Text.Json.Nodes;
using Issuant.Application.Types;
using Issuant.Formats;
using Issuant.Formats.SdJwt;

namespace Issuant.Api.Inspect;

/// <summary>What a credential or a presentation says of itself.</summary>
internal sealed class CredentialReport(SdJwtToken token, DateTimeOffset now)
{
    private readonly ClaimListing _listing = new(token);

    private string Kind => token.KeyBinding is null ? "credential" : "presentation";

    private bool Expired => _listing.Revealed.Seconds("exp") <= now.ToUnixTimeSeconds();

    public JsonObject ToJson() => new()
    {
        ["kind"] = Kind,
        ["signatureChecked"] = false,
        ["header"] = token.Jwt.Header.DeepClone(),
        ["claims"] = _listing.Revealed.DeepClone(),
        ["selectivelyDisclosed"] = new JsonArray([.. _listing.Claims.Where(claim => claim.Disclosable).Select(claim => (JsonNode)claim.Path)]),
        ["undisclosedDigests"] = _listing.Undisclosed,
        ["times"] = new JsonObject(Times().Select(time => KeyValuePair.Create<string, JsonNode?>(time.Name, time.Moment))),
        ["expired"] = Expired,
        ["keyBinding"] = token.KeyBinding is { } binding ? new JsonObject { ["header"] = binding.Header.DeepClone(), ["payload"] = binding.Payload.DeepClone() } : null,
    };

    public string ToText() => Printed.Page(
        $"A {Kind}. No signature or status was checked, so nothing here is verified.",
        Printed.Table("Header", token.Jwt.Header.Select(Printed.Row)),
        Printed.Table("Times", Times().Select(time => (time.Name, time.Name is "expires" && Expired ? $"{time.Moment} (expired)" : time.Moment))),
        Printed.Table("Claims (* is disclosed selectively: the holder may withhold it)", _listing.Claims.Select(claim =>
            ($"{(claim.Disclosable ? '*' : ' ')} {claim.Path}", claim.HasParts ? "" : Printed.Value(claim.Value)))),
        _listing.Undisclosed > 0 ? $"Digests with no disclosure (withheld claims, or decoys): {_listing.Undisclosed}" : null,
        Printed.Table("Key binding", token.KeyBinding?.Header.Concat(token.KeyBinding.Payload).Select(Printed.Row) ?? []));

    private IEnumerable<(string Name, string Moment)> Times()
    {
        (string Name, long? Seconds)[] times =
        [
            ("issued", _listing.Revealed.Seconds("iat")), ("notBefore", _listing.Revealed.Seconds("nbf")),
            ("expires", _listing.Revealed.Seconds("exp")), ("presented", token.KeyBinding?.Payload.Seconds("iat")),
        ];
        return times.Where(time => time.Seconds is not null)
            .Select(time => (time.Name, DateTimeOffset.FromUnixTimeSeconds(time.Seconds!.Value).ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture)));
    }
}
