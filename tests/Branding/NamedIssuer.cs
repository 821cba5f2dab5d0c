using Issuant.Tests.Deliveries;
using Issuant.Tests.Support;
using QRCoder;

namespace Issuant.Tests.Branding;

/// <summary>An issuer with a name, a logo, a help line and every channel, fourteen hours ahead of UTC.</summary>
public sealed class NamedIssuer : IAsyncLifetime
{
    public const string Name = "Aid <b>&</b> {url}";
    public const string FrenchName = "Ministère de l'Action sociale";
    public const string ArabicName = "وزارة الشؤون الاجتماعية";
    public const string HelpLine = "+1 202 555 0100";

    /// <summary>A QR code, so that the mail server can say which image it got.</summary>
    public static readonly byte[] Logo = PngByteQRCodeHelper.GetQRCode("logo", QRCodeGenerator.ECCLevel.M, 4);

    private readonly string _logoFile = Path.GetTempFileName();

    internal MailServer Mail { get; } = new();

    internal Providers Providers { get; private set; }

    internal TestIssuer Issuer { get; private set; }

    internal Dictionary<string, string> Brand => new()
    {
        ["Issuant:Name"] = Name,
        ["Issuant:Name:fr"] = FrenchName,
        ["Issuant:Name:ar"] = ArabicName,
        ["Issuant:HelpLine"] = HelpLine,
        ["Issuant:LogoFile"] = _logoFile,
    };

    public async ValueTask InitializeAsync()
    {
        await File.WriteAllBytesAsync(_logoFile, Logo);
        await Mail.StartAsync();
        Providers = await Providers.StartAsync();

        var settings = Brand.Concat(Mail.Settings).Concat(Providers.Twilio).Concat(Providers.Fcm).ToDictionary();
        settings["Issuant:Smtp:From"] = "credentials@example.org";
        settings["Issuant:TimeZone"] = "Pacific/Kiritimati";
        Issuer = await TestIssuer.StartAsync(new() { BasePath = "/gov", Settings = settings, Now = Given.Noon });
    }

    public async ValueTask DisposeAsync()
    {
        await Issuer.DisposeAsync();
        await Providers.DisposeAsync();
        await Mail.DisposeAsync();
        File.Delete(_logoFile);
    }
}
