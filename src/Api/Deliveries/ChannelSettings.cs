using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application;
using Issuant.Application.Deliveries;
using Issuant.Application.Deliveries.Providers;
using Issuant.Application.Webhooks;
using Issuant.Domain.Deliveries;
using Issuant.Formats;
using MimeKit;

namespace Issuant.Api.Deliveries;

/// <summary>Reads and checks the channels' settings. An error names its setting and never quotes it, because most hold a secret.</summary>
internal sealed class ChannelSettings(IConfiguration configuration)
{
    private readonly Dictionary<DeliveryChannel, double> _rates = [];

    public DeliverySettings Read(Uri baseUrl)
    {
        if (IsSet("Twilio") && IsSet("SmsGateway"))
            throw new StartupException("Set Issuant__Twilio or Issuant__SmsGateway, not both.");

        var settings = new DeliverySettings
        {
            Wording = ReadWording(),
            Email = Channel(DeliveryChannel.Email, "Smtp", 10, ReadSmtp),
            Sms = Channel<ISender>(DeliveryChannel.Sms, "Twilio", 1, ReadTwilio) ?? Channel(DeliveryChannel.Sms, "SmsGateway", 1, ReadGateway),
            Push = Channel(DeliveryChannel.Push, "Fcm", 50, ReadFcm),
            Webhook = Channel(DeliveryChannel.Webhook, "Webhook", 20, ReadWebhook),
            Rates = _rates,
        };
        return settings.Sms is not null && SmsLength.FirstTooLong(settings.Wording, new PublicUrls(baseUrl)) is { } template
            ? throw new StartupException($"The template {template} would take more than two SMS segments. Shorten it in Issuant__TemplatesDir, or shorten Issuant__BaseUrl.")
            : settings;
    }

    private T? Channel<T>(DeliveryChannel channel, string section, double defaultRate, Func<T> read)
        where T : class
    {
        if (!IsSet(section))
            return null;

        _rates[channel] = Optional($"{section}:PerSecond") is not { } text ? defaultRate
            : double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var rate) && rate is >= 1 and <= 10_000 ? rate
            : throw Bad($"{section}:PerSecond", "must be a number from 1 to 10000");
        return read();
    }

    private Wording ReadWording()
    {
        try
        {
            return new(Optional("TemplatesDir"));
        }
        catch (Exception problem) when (problem is FormatException or IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"Issuant__TemplatesDir: {problem.Message}");
        }
    }

    private SmtpSender ReadSmtp() => new(
        Uri.TryCreate(Required("Smtp:Url"), UriKind.Absolute, out var url) && url is { Scheme: "smtp" or "smtps", Host: not "", PathAndQuery: "/", Fragment: "", Port: not 0 }
            && (url.UserInfo is "" || url.UserInfo.Contains(':'))
            ? url
            : throw Bad("Smtp:Url", "must be smtp://host:port or smtps://host:port, with a percent-encoded user:password@ before the host if the server wants one"),
        MailboxAddress.TryParse(Required("Smtp:From"), out var from) && from.Domain is not ""
            ? from
            : throw Bad("Smtp:From", "must be one address, as in Social Registry <credentials@example.org>"));

    private TwilioSender ReadTwilio() => new(
        Url("Twilio:BaseUrl", Optional("Twilio:BaseUrl") ?? "https://api.twilio.com"),
        Required("Twilio:AccountSid") is ['A', 'C', ..] and { Length: 34 } sid && sid.All(char.IsAsciiHexDigit) ? sid : throw Bad("Twilio:AccountSid", "must be AC and 32 hexadecimal digits"),
        Required("Twilio:AuthToken"),
        Required("Twilio:From"));

    private GatewaySender ReadGateway()
    {
        var (url, body) = (Required("SmsGateway:Url"), Optional("SmsGateway:Body"));
        Url("SmsGateway:Url", url);

        bool Uses(string placeholder) => $"{url} {body}".Contains(placeholder, StringComparison.Ordinal);
        if (!Uses("{text}") || !(Uses("{to}") || Uses("{digits}")))
            throw Bad("SmsGateway:Body", "or Issuant__SmsGateway__Url must hold {text}, and {to} or {digits}");
        if (body is not null && GatewaySender.IsJson(body) && Json(body) is null)
            throw Bad("SmsGateway:Body", """must be valid JSON with its placeholders in quotes, as in {"to": "{to}", "text": "{text}"}""");

        // Few shells allow a hyphen in a variable's name, so a header's name goes in the value.
        var headers = new Dictionary<string, string>();
        using var probe = new HttpRequestMessage();
        foreach (var header in configuration.GetSection("Issuant:SmsGateway:Headers").AsEnumerable().Where(header => !string.IsNullOrWhiteSpace(header.Value)))
        {
            if (header.Value!.Split(':', 2, StringSplitOptions.TrimEntries) is not [var name, var value] || value.Any(character => character is < ' ' or > '~') || !probe.Headers.TryAddWithoutValidation(name, value))
                throw Bad(header.Key["Issuant:".Length..], "must be a request header in ASCII, as in X-Api-Key: secret");
            headers[name] = value;
        }

        return new(url, body, headers);
    }

    private FcmSender ReadFcm()
    {
        const string Setting = "Fcm:ServiceAccountFile";
        try
        {
            var account = Json(File.ReadAllText(Required(Setting))) as JsonObject;
            string Member(string name) => account?.Text(name) ?? throw Bad(Setting, $"must be a service account's JSON key file, with {name}");

            using var key = RSA.Create();
            key.ImportFromPem(Member("private_key"));
            key.ExportParameters(includePrivateParameters: true);
            return new(Url("Fcm:BaseUrl", Optional("Fcm:BaseUrl") ?? "https://fcm.googleapis.com"), Url(Setting, Member("token_uri")), Member("project_id"), Member("client_email"), Member("private_key"));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw Bad(Setting, "names no file that can be read");
        }
        catch (Exception problem) when (problem is ArgumentException or CryptographicException)
        {
            throw Bad(Setting, "must hold an RSA key as its private_key");
        }
    }

    private WebhookSender ReadWebhook() =>
        new(Url("Webhook:Url", Required("Webhook:Url")), [.. Required("Webhook:Secret").Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(WebhookKey)]);

    private static byte[] WebhookKey(string secret)
    {
        var key = new byte[64];
        return secret.Split('_', 2) is ["whsec", var base64] && Convert.TryFromBase64String(base64, key, out var length) && length >= 24
            ? key[..length]
            : throw Bad("Webhook:Secret", "must be whsec_ and base64 of 24 to 64 bytes. Make one with: echo whsec_$(openssl rand -base64 32)");
    }

    private static Uri Url(string setting, string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url is ({ Scheme: "https" } or { Scheme: "http", IsLoopback: true }) and { UserInfo: "" }
            ? url
            : throw Bad(setting, "must give a whole https URL with no user name (plain http is only for localhost)");

    private static JsonNode? Json(string text)
    {
        try
        {
            return JsonNode.Parse(text);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private bool IsSet(string section) => configuration.GetSection($"Issuant:{section}").AsEnumerable().Any(setting => !string.IsNullOrWhiteSpace(setting.Value));

    private string? Optional(string name) => configuration[$"Issuant:{name}"]?.Trim() is { Length: > 0 } value ? value : null;

    private string Required(string name) => Optional(name) ?? throw Bad(name, $"is needed with the other Issuant__{name.Split(':')[0]} settings");

    private static StartupException Bad(string name, string rule) => new($"Issuant__{name.Replace(":", "__", StringComparison.Ordinal)} {rule}.");
}
