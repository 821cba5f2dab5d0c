using System.Text.Json.Nodes;
using Issuant.Application.Offers;

namespace Issuant.Api.Inspect;

internal sealed class OfferReport(JsonObject offer)
{
    public JsonObject ToJson() => new() { ["kind"] = "offer", ["signatureChecked"] = false, ["offer"] = offer.DeepClone() };

    public string ToText()
    {
        var grant = (offer["grants"] as JsonObject)?[OfferSecrets.Grant] as JsonObject;
        return Printed.Page(
            "An offer. It has no signature to check, and reading it redeems nothing.",
            Printed.Table("Offer", [.. offer.Where(member => member.Key is not "grants").Select(Printed.Row), ("PIN", grant?["tx_code"] is null ? "not needed" : "needed")]),
            Printed.Table("Grants", (offer["grants"] as JsonObject ?? []).Select(Printed.Row)));
    }
}
