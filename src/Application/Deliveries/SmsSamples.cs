namespace Issuant.Application.Deliveries;

internal sealed record SmsSample(string Language, string Template, string Text);

/// <summary>Every SMS in every language, with a link and codes at least as long as real ones.</summary>
internal static class SmsSamples
{
    private static readonly string[] Templates = ["offer.sms", "pin.text", "code.text"];

    public static List<SmsSample> Of(Wording wording, PublicUrls urls)
    {
        (string, string)[] values = [("url", urls.OfferPage(new('x', 22))), ("pin", "000000"), ("code", "00000000")];
        return
        [
            .. from language in wording.Tags
               from template in Templates
               select new SmsSample(language, template, wording.Fill(language, template, values)),
        ];
    }
}
