using Issuant.Application.Deliveries.Providers;
using Issuant.Application.Offers;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;
using Issuant.Domain.Types;

namespace Issuant.Application.Deliveries;

/// <summary>Writes each message in its person's language.</summary>
internal sealed class Letters(
    Wording wording, Languages languages, Letterhead letterhead, OfferEmail email, OfferSecrets secrets)
{
    public Letter Link(DeliveryChannel channel, Addressee addressee, Offer offer, TypeDefinition type)
    {
        var language = languages.Pick(addressee.Lang);
        if (channel is DeliveryChannel.Email)
            return email.Write(language, Letter.OneLine(addressee.Name), offer, Letter.OneLine(NameOf(type, language)));

        var url = secrets.PageUrl(offer);
        if (channel is DeliveryChannel.Sms)
        {
            var text = wording.Fill(language, "offer.sms", ("url", url));
            return new() { Subject = "", Text = WithExtras(channel, language, text) };
        }

        return new()
        {
            Subject = wording.Fill(language, "offer.pushTitle"),
            Text = WithExtras(channel, language, wording.Fill(language, "offer.push")),
            Data = new() { ["url"] = url, ["offer_uri"] = secrets.Uri(offer) },
        };
    }

    public Letter Pin(DeliveryChannel channel, Addressee addressee, Offer offer) =>
        Short(channel, addressee, "pin", secrets.Pin(offer)!);

    public Letter SignInCode(DeliveryChannel channel, Addressee addressee, string code) =>
        Short(channel, addressee, "code", code);

    private Letter Short(DeliveryChannel channel, Addressee addressee, string kind, string secret)
    {
        var language = languages.Pick(addressee.Lang);
        return new()
        {
            Name = Letter.OneLine(addressee.Name),
            SenderName = letterhead.In(language).Name,
            Subject = wording.Fill(language, $"{kind}.subject"),
            Text = WithExtras(channel, language, wording.Fill(language, $"{kind}.text", (kind, secret))),
        };
    }

    private string WithExtras(DeliveryChannel channel, string language, string text) => channel switch
    {
        DeliveryChannel.Sms => letterhead.ForSms(language, text).Around(text),
        DeliveryChannel.Email => letterhead.In(language).Around(text, "\n\n"),
        _ => letterhead.In(language).Around(text),
    };

    private string NameOf(TypeDefinition type, string language) =>
        type.Display.OrderByDescending(display => languages.Pick(display.Locale) == language).FirstOrDefault()?.Name
        ?? type.Code;
}
