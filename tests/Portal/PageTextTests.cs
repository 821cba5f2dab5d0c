using System.Text.Json;
using System.Text.RegularExpressions;
using Issuant.Api;
using Issuant.Api.Portal;
using Issuant.Domain;
using Issuant.Tests.Support;

namespace Issuant.Tests.Portal;

public sealed partial class PageTextTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("issuant-texts-");

    [Theory]
    [InlineData("fr")]
    [InlineData("es")]
    [InlineData("ar")]
    public void A_translation_has_every_text_with_its_placeholders(string language) => Assert.Equal(Shape("en"), Shape(language));

    [Fact]
    public void A_folder_replaces_texts_and_adds_languages_that_fall_back_to_English()
    {
        Write("fr.json", """{"site": "Ministère"}""");
        Write("sw.json", """{"language": "Kiswahili", "back": "Rudi"}""");
        var texts = new PageTexts(_folder.FullName, Days.Utc);
        var (french, swahili) = (texts.For([null, "de", "fr_CA"]), texts.For(["sw-KE"]));

        Assert.Equal(["Ministère", "Retour", "Rudi", "Continue"], new[] { french["site"], french["back"], swahili["back"], swahili["continue"] });
        Assert.Equal("Elle a pris fin le 1\u00a0janvier\u00a02030.", french.Dated("cards.ended-on", Given.Noon));
    }

    [Theory]
    [InlineData("Asia/Manila", "2030-01-01T16:00:00Z", "2 January 2030")]
    [InlineData("America/Lima", "2030-01-01T04:59:59Z", "31 December 2029")]
    [InlineData("Asia/Manila", "9999-12-31T23:59:59Z", "31 December 9999")]
    public void A_date_is_the_day_in_the_issuers_time_zone(string zone, DateTimeOffset moment, string day)
    {
        var english = new PageTexts(null, new Days(TimeZoneInfo.FindSystemTimeZoneById(zone))).For(["en"]);

        Assert.Equal($"It ended on {day}.", english.Dated("cards.ended-on", moment).Replace('\u00a0', ' '));
    }

    [Theory]
    [InlineData("fr.json", """{"sight": "x"}""", "\"sight\"")]
    [InlineData("fr.json", """{"site": "{name}"}""", "{name}")]
    [InlineData("fr.json", """{"site": null}""", "\"site\"")]
    [InlineData("fr.json", """{"months": "a,b"}""", "twelve")]
    [InlineData("fr.json", "[]", "JSON object")]
    [InlineData("French.json", "{}", "language code")]
    public void A_bad_file_stops_start_up_with_its_name_and_the_cause(string file, string content, string cause)
    {
        Write(file, content);

        var message = Assert.Throws<StartupException>(() => new PageTexts(_folder.FullName, Days.Utc)).Message;

        Assert.Contains(file, message);
        Assert.Contains(cause, message);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private void Write(string file, string content) => File.WriteAllText(Path.Combine(_folder.FullName, file), content);

    private static string[] Shape(string language) =>
    [
        .. JsonSerializer.Deserialize<Dictionary<string, string>>(File.ReadAllText(Path.Combine(Repository.Root, "src/Api/Portal/Texts", $"{language}.json")))
            .Select(text => $"{text.Key} {string.Concat(Placeholder().Matches(text.Value).Select(found => found.Value).Order())}"),
    ];

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Placeholder();
}
