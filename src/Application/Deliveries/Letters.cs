using System.Globalization;
using System.Net;
using Issuant.Application.Deliveries.Providers;
using Issuant.Application.Offers;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;
using Issuant.Domain.Types;
using QRCoder;

namespace Issuant.Application.Deliveries;

/// <summary>Writes each message in its person's language.</summary>
internal sealed class Letters(Wording wording, Languages languages, OfferSecrets secrets)
{
    public Letter Link(DeliveryChannel channel, Addressee addressee, Offer offer, TypeDefinition type)
    {
        var (language, url) = (languages.Pick(addressee.Lang), secrets.PageUrl(offer));
        return channel switch
        {
            DeliveryChannel.Email => Email(language, OneLine(addressee.Name), offer, OneLine(NameOf(type, language))),
            DeliveryChannel.Sms => new() { Subject = "", Text = wording.Fill(language, "offer.sms", ("url", url)) },
            _ => new()
            {
                Subject = wording.Fill(language, "offer.pushTitle"),
                Text = wording.Fill(language, "offer.push"),
                Data = new() { ["url"] = url, ["offer_uri"] = secrets.Uri(offer) },
            },
        };
    }

    public Letter Pin(Addressee addressee, Offer offer) => Short(addressee, "pin", secrets.Pin(offer)!);

    public Letter SignInCode(Addressee addressee, string code) => Short(addressee, "code", code);

    private Letter Short(Addressee addressee, string kind, string secret)
    {
        var language = languages.Pick(addressee.Lang);
        return new() { Name = OneLine(addressee.Name), Subject = wording.Fill(language, $"{kind}.subject"), Text = wording.Fill(language, $"{kind}.text", (kind, secret)) };
    }

    private Letter Email(string language, string name, Offer offer, string credential)
    {
        (string, string)[] values = [("name", name), ("credential", credential), ("expires", offer.ExpiresAt.UtcDateTime.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture))];
        string Words(string key) => wording.Fill(language, key, values);
        string Html(string key) => WebUtility.HtmlEncode(Words(key));

        var url = secrets.PageUrl(offer);
        var text = offer.NeedsPin ? $"{Words("offer.text")}\n\n{Words("offer.pinNote")}" : Words("offer.text");
        return new()
        {
            Name = name,
            Subject = OneLine(Words("offer.subject")),
            Text = $"{text}\n\n{Words("offer.button")}\n{url}\n",
            Html = wording.Layout(
                ("lang", language), ("direction", Html("direction")), ("subject", Html("offer.subject")), ("button", Html("offer.button")), ("scan", Html("offer.scan")),
                ("text", WebUtility.HtmlEncode(text).Replace("\n", "<br>\n", StringComparison.Ordinal)), ("url", WebUtility.HtmlEncode(url)), ("qr", $"cid:{Letter.QrId}")),
            QrPng = PngByteQRCodeHelper.GetQRCode(secrets.Uri(offer), QRCodeGenerator.ECCLevel.M, 6),
        };
    }

    private string NameOf(TypeDefinition type, string language) =>
        type.Display.OrderByDescending(display => languages.Pick(display.Locale) == language).FirstOrDefault()?.Name ?? type.Code;

    private static string OneLine(string text) => string.Concat(text.Select(character => char.IsControl(character) || character is '\u2028' or '\u2029' ? ' ' : character));
}
