using System.Globalization;
using System.Net;
using Issuant.Application.Deliveries.Providers;
using Issuant.Application.Offers;
using Issuant.Domain;
using Issuant.Domain.Offers;
using QRCoder;

namespace Issuant.Application.Deliveries;

/// <summary>Writes an offer's email, as text and as HTML.</summary>
internal sealed class OfferEmail(Wording wording, Letterhead letterhead, OfferSecrets secrets, Days days)
{
    private const string LogoSource = $"cid:{Letter.LogoId}";

    public Letter Write(string language, string name, Offer offer, string credential)
    {
        var expires = days.DayOf(offer.ExpiresAt).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        (string, string)[] values = [("name", name), ("credential", credential), ("expires", expires)];
        string Words(string key) => wording.Fill(language, key, values);

        var url = secrets.PageUrl(offer);
        var extras = letterhead.In(language);
        var text = offer.NeedsPin ? $"{Words("offer.text")}\n\n{Words("offer.pinNote")}" : Words("offer.text");
        var html = wording.Layout(
            ("lang", language),
            ("direction", Html(Words("direction"))),
            ("subject", Html(Words("offer.subject"))),
            ("header", Header(extras.Name)),
            ("text", Html(text).Replace("\n", "<br>\n", StringComparison.Ordinal)),
            ("url", Html(url)),
            ("button", Html(Words("offer.button"))),
            ("scan", Html(Words("offer.scan"))),
            ("qr", $"cid:{Letter.QrId}"),
            ("footer", extras.Help is null ? "" : $"<p>{Html(extras.Help)}</p>"));

        return new()
        {
            Name = name,
            SenderName = extras.Name,
            Subject = Letter.OneLine(Words("offer.subject")),
            Text = extras.Around($"{text}\n\n{Words("offer.button")}\n{url}", "\n\n") + "\n",
            Html = html,
            QrPng = PngByteQRCodeHelper.GetQRCode(secrets.Uri(offer), QRCodeGenerator.ECCLevel.M, 6),
            // An operator's layout may have no header.
            Logo = html.Contains(LogoSource, StringComparison.Ordinal) ? letterhead.Logo : null,
        };
    }

    // The logo travels inside the message, because mail programs block images that they must fetch.
    private string Header(string? issuer)
    {
        var logo = letterhead.Logo is null ? "" : $"""<p><img src="{LogoSource}" height="56" alt=""></p>""";
        var name = issuer is null ? "" : $"<p><strong><bdi>{Html(issuer)}</bdi></strong></p>";
        return logo + name;
    }

    private static string Html(string text) => WebUtility.HtmlEncode(text);
}
