using System.Text.Json.Nodes;
using Issuant.Api;
using Issuant.Api.Deliveries;
using Issuant.Application;
using Issuant.Application.Deliveries;
using Issuant.Application.Deliveries.Providers;
using Issuant.Tests.Support;
using MailKit.Security;
using Microsoft.Extensions.Configuration;

namespace Issuant.Tests.Deliveries;

public sealed class ChannelSettingTests : IDisposable
{
    private const string Gateway = "SmsGateway:Url=http://127.0.0.1:1/?to={to}&text={text}";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("Smtp__From", "Smtp:Url=smtp://user:hunter2@localhost:25")]
    [InlineData("Smtp__Url", "Smtp:From=a@example.org")]
    [InlineData("Smtp__Url", "Smtp:Url=http://user:hunter2@localhost", "Smtp:From=a@example.org")]
    [InlineData("Smtp__From", "Smtp:Url=smtps://localhost", "Smtp:From=nobody")]
    [InlineData("Smtp__PerSecond", "Smtp:PerSecond=0")]
    [InlineData("Twilio__AccountSid", "Twilio:AccountSid=hunter2")]
    [InlineData("Twilio__BaseUrl", "Twilio:BaseUrl=http://sms.example")]
    [InlineData("SmsGateway", "Twilio:From=x", Gateway)]
    [InlineData("SmsGateway__Body", "SmsGateway:Url=https://sms.example/?key=hunter2")]
    [InlineData("SmsGateway__Body", Gateway, "SmsGateway:Body={\"to\": {to}}")]
    [InlineData("SmsGateway__Headers__0", Gateway, "SmsGateway:Headers:0=hunter2")]
    [InlineData("Fcm__ServiceAccountFile", "Fcm:ServiceAccountFile=/dev/null")]
    [InlineData("Fcm__ServiceAccountFile", "Fcm:ServiceAccountFile=/dev/null/hunter2")]
    [InlineData("Webhook__Secret", "Webhook:Url=https://registry.example", "Webhook:Secret=whsec_hunter2=")]
    [InlineData("Webhook__Url", "Webhook:Url=registry.example")]
    [InlineData("TemplatesDir", "TemplatesDir=/dev/null/templates")]
    public void A_bad_setting_is_named_and_not_quoted(string named, params string[] settings)
    {
        var message = Assert.Throws<StartupException>(() => Read(settings)).Message;

        Assert.Contains($"Issuant__{named}", message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Theory]
    [InlineData("fr_FR", "fr")]
    [InlineData("ar_001", "ar")]
    [InlineData("es-419", "es")]
    [InlineData("sw_KE", "sw")]
    [InlineData("pt_BR", "pt-br")]
    [InlineData("pt_PT", "en")]
    [InlineData("../fr", "en")]
    [InlineData("", "en")]
    public void The_nearest_language_with_templates_is_picked(string lang, string picked)
    {
        Write("sw.json", "{}");
        Write("pt_BR.json", "{}");

        Assert.Equal(picked, new Languages(Read($"TemplatesDir={_folder}").Wording).Pick(lang));
    }

    [Fact]
    public void A_folder_replaces_only_what_it_names()
    {
        Write("fr.json", """{"offer.subject": "Pour {name}"}""");
        Write("sw.json", "{}");
        Write("email.html", "<p>Ours: {url}</p>");
        var wording = Read($"TemplatesDir={_folder}").Wording;

        Assert.Equal(["Pour Awa", "Votre code PIN", "Your PIN"], [wording.Fill("fr", "offer.subject", ("name", "Awa")), wording.Fill("fr", "pin.subject"), wording.Fill("sw", "pin.subject")]);
        Assert.Equal("<p>Ours: link</p>", wording.Layout(("url", "link")));
    }

    [Theory]
    [InlineData("smtps://user:secret@mail.example", SecureSocketOptions.SslOnConnect)]
    [InlineData("smtp://user:secret@mail.example", SecureSocketOptions.StartTls)]
    [InlineData("smtp://mail.example", SecureSocketOptions.StartTlsWhenAvailable)]
    [InlineData("smtp://user:secret@localhost", SecureSocketOptions.None)]
    public void A_mail_password_crosses_no_network_without_TLS(string url, SecureSocketOptions security) =>
        Assert.Equal(security, new SmtpSender(new(url), new("", "from@example.org")).Security);

    [Theory]
    [InlineData("""{"offer.sms": "{credential} {url}"}""", "offer.sms may not use {credential}")]
    [InlineData("""{"pin.text": "{pin} {url}"}""", "pin.text may not use {url}")]
    [InlineData("""{"offer.sms": "Hello"}""", "offer.sms must use {url}")]
    [InlineData("""{"offer.smss": "{url}"}""", "offer.smss is no template")]
    [InlineData("[]", "must be a JSON object")]
    [InlineData("""{"offer.sms": "One letter outside the GSM alphabet, such as â, more than halves the room that a text message has: {url}"}""", "more than two SMS segments")]
    public void A_bad_template_stops_the_start(string file, string said)
    {
        Write("fr.json", file);

        Assert.Contains(said, Assert.Throws<StartupException>(() => Read($"TemplatesDir={_folder}", Gateway)).Message);
    }

    [Fact]
    public void The_built_in_languages_are_whole_and_fit_two_segments_under_a_base_URL_of_seventy_characters()
    {
        var keys = Directory.GetFiles(Path.Combine(Repository.Root, "src", "Application", "Deliveries", "Templates"), "*.json")
            .Select(file => string.Join(' ', JsonNode.Parse(File.ReadAllText(file)).AsObject().Select(template => template.Key))).ToArray();

        Assert.Equal(Enumerable.Repeat(keys[0], 4), keys);
        Assert.Null(SmsLength.FirstTooLong(new(null), new PublicUrls(new("https://issuer.example/".PadRight(70, 'x')))));
    }

    private void Write(string name, string text) => File.WriteAllText(Path.Combine(_folder.FullName, name), text);

    private static DeliverySettings Read(params string[] settings) => new ChannelSettings(
        new ConfigurationBuilder().AddInMemoryCollection(settings.Select(setting => setting.Split('=', 2)).ToDictionary(pair => $"Issuant:{pair[0]}", pair => pair[1])).Build())
        .Read(new("https://issuer.example"));
}
