using Issuant.Api;
using Issuant.Api.Deliveries;
using Issuant.Api.Doctor;
using Issuant.Api.Identity;
using Issuant.Api.Portal;
using Issuant.Application;
using Issuant.Application.Branding;
using Microsoft.Extensions.Configuration;

namespace Issuant.Tests.Branding;

public sealed class BrandSettingTests : IDisposable
{
    private const string Gateway = "SmsGateway:Url=http://127.0.0.1:1/?to={to}&text={text}";
    private static readonly byte[] JpegStart = [0xFF, 0xD8, 0xFF, 0xE0];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void Blank_settings_are_unset() => Assert.False(Read("Name= ", "Name:fr=", "HelpLine=", "LogoFile=").IsSet);

    [Theory]
    [InlineData("fr", "French")]
    [InlineData("fr-ca", "Canadian")]
    [InlineData("fr-be", "French")]
    [InlineData("pt", "Brazilian")]
    [InlineData("ar", "Default")]
    public void A_language_gets_the_nearest_name(string language, string name)
    {
        var brand = Read("Name=Default", "Name:FR=French", "Name:fr_CA=Canadian", "Name:pt-BR=Brazilian");

        Assert.Equal(name, brand.NameIn(language));
    }

    [Theory]
    [InlineData("Issuant__Name must be one line", "Name=Ministry\nBcc: other@example.org")]
    [InlineData("Issuant__Name__ar must be one line", "Name=Ministry", "Name:ar=\u202Eabc")]
    [InlineData("Issuant__HelpLine must be one line", "HelpLine=12\u202834")]
    [InlineData("Issuant__Name must be set too", "Name:fr=Ministère")]
    [InlineData("Issuant__Name__French must end in a language code", "Name=Ministry", "Name:French=Ministère")]
    [InlineData("is a second name for pt-BR", "Name=Ministry", "Name:pt_BR=Um", "Name:pt-br=Dois")]
    [InlineData("Issuant__Name__fr__CA is not a setting", "Name=Ministry", "Name:fr:CA=Ministère")]
    [InlineData("Issuant__HelpLine__fr is not a setting", "HelpLine:fr=1234")]
    public void A_bad_setting_is_named_with_its_rule(string said, params string[] settings) =>
        Assert.Contains(said, Refused(settings));

    [Theory]
    [InlineData("Name", 100)]
    [InlineData("HelpLine", 60)]
    public void A_text_may_reach_its_limit_and_not_pass_it(string setting, int limit)
    {
        var longest = string.Concat(Enumerable.Repeat("𞤀", limit));

        Assert.True(Read($"{setting}={longest}").IsSet);
        Assert.Equal($"Issuant__{setting} must be at most {limit} characters.", Refused($"{setting}={longest}x"));
    }

    [Fact]
    public void A_name_has_at_most_thirty_languages()
    {
        string[] names = ["Name=Ministry", .. Enumerable.Range(100, 30).Select(region => $"Name:es-{region}=Nombre")];

        Assert.Equal(30, Read(names).LocalNames.Count);
        Assert.Contains("at most 30 languages", Refused([.. names, "Name:fr=Nom"]));
    }

    [Fact]
    public void A_logo_is_judged_by_its_content_and_size()
    {
        Assert.Equal("image/jpeg", Read(LogoOf(Jpeg(256 * 1024))).Logo.MediaType);
        Assert.Contains("at most 256 KiB", Refused(LogoOf(Jpeg((256 * 1024) + 1))));
        Assert.Contains("PNG or JPEG", Refused(LogoOf("<svg><script/></svg>"u8.ToArray())));
        Assert.Contains("PNG or JPEG", Refused(LogoOf([])));
        Assert.Contains("no file that can be read", Refused($"LogoFile={_folder}"));
        Assert.Contains("no file that can be read", Refused($"LogoFile={_folder}/absent.png"));
    }

    [Theory]
    [InlineData("1234", "tel:1234")]
    [InlineData("+1 202-555-0100", "tel:+12025550100")]
    [InlineData("+44 (0)20 7946 0000", "")]
    [InlineData("1234 or 5678", "")]
    [InlineData("javascript:1234", "")]
    public void Only_a_phone_number_becomes_a_link(string helpLine, string link) =>
        Assert.Equal(link, HelpLineLink.For(helpLine) ?? "");

    [Fact]
    public void The_doctor_says_what_will_not_reach_people()
    {
        var findings = Examine(
            Gateway,
            "Name=Ministry",
            "Name:es=Ministerio de Protección Social",
            "Name:ar=وزارة الشؤون الاجتماعية",
            "HelpLine=+1 202 555 0100",
            LogoOf(Jpeg(60 * 1024)));

        Assert.Equal(
            [
                "The logo is 60 KiB, which is slow on a weak signal.",
                "An SMS has no room for the name in: es.",
                "An SMS has no room for the help line in: ar, es.",
            ],
            findings.Select(finding => finding.Seen));
        Assert.All(findings, finding => Assert.Equal(Health.Warn, finding.Health));
        Assert.Equal(Health.Ok, Assert.Single(Examine(Gateway, "Name=Ministry", "HelpLine=1234")).Health);
        Assert.Empty(Examine(Gateway));
    }

    [Fact]
    public async Task The_doctor_fails_on_a_bad_setting()
    {
        var configuration = Configure($"DataDir={_folder}", LogoOf([]));
        using var output = new StringWriter();

        var exit = await DoctorCommand.RunAsync(configuration, TimeProvider.System, output, CancellationToken.None);

        Assert.Equal(1, exit);
        Assert.Contains("Issuant__LogoFile must be a PNG or JPEG image", output.ToString());
    }

    private static byte[] Jpeg(int length) => [.. JpegStart, .. new byte[length - JpegStart.Length]];

    private string LogoOf(byte[] content)
    {
        var path = Path.Combine(_folder.FullName, "logo.png");
        File.WriteAllBytes(path, content);
        return $"LogoFile={path}";
    }

    private static List<Finding> Examine(params string[] settings)
    {
        var baseUrl = new Uri("https://issuer.example");
        var channels = new ChannelSettings(Configure(settings)).Read(baseUrl);
        return BrandChecks.Run(Read(settings), channels, new PublicUrls(baseUrl));
    }

    private static string Refused(params string[] settings) =>
        Assert.Throws<StartupException>(() => Read(settings)).Message;

    private static IssuerBrand Read(params string[] settings) => BrandSettings.Read(Configure(settings));

    private static IConfigurationRoot Configure(params string[] settings)
    {
        var pairs = settings.Select(setting => setting.Split('=', 2));
        var values = pairs.ToDictionary(pair => $"Issuant:{pair[0]}", pair => pair[1]);
        return new ConfigurationBuilder().AddInMemoryCollection(values).Build();
    }
}
