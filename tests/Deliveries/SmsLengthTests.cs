using Issuant.Application.Branding;
using Issuant.Application.Deliveries;

namespace Issuant.Tests.Deliveries;

public sealed class SmsLengthTests
{
    [Theory]
    [InlineData("a", 160, 1)]
    [InlineData("a", 161, 2)]
    [InlineData("é", 306, 2)]
    [InlineData("é", 307, 3)]
    [InlineData("€", 80, 1)]
    [InlineData("€", 152, 2)]
    [InlineData("€", 153, 3)]
    [InlineData("ê", 70, 1)]
    [InlineData("ê", 71, 2)]
    [InlineData("و", 134, 2)]
    [InlineData("و", 135, 3)]
    [InlineData("🌾", 66, 2)]
    [InlineData("🌾", 67, 3)]
    public void Segments_follow_the_alphabet_and_split_no_character(string character, int count, int segments) =>
        Assert.Equal(segments, SmsLength.Segments(string.Concat(Enumerable.Repeat(character, count))));

    [Theory]
    [InlineData("Social Ministry", 279, "Social Ministry\n…\nHelp: 1234")]
    [InlineData("Social Ministry", 280, "Social Ministry\n…")]
    [InlineData("Social Ministry", 290, "Social Ministry\n…")]
    [InlineData("Social Ministry", 291, "…\nHelp: 1234")]
    [InlineData("Social Ministry", 296, "…")]
    [InlineData("Protección", 112, "Protección\n…\nHelp: 1234")]
    [InlineData("Protección", 123, "Protección\n…")]
    [InlineData("Protección", 124, "…\nHelp: 1234")]
    [InlineData("{helpLine}", 10, "{helpLine}\n…\nHelp: 1234")]
    public void Extras_are_dropped_whole_before_a_third_segment(string name, int length, string expected)
    {
        var letterhead = new Letterhead(new IssuerBrand { Name = name, HelpLine = "1234" }, new Wording(null));
        var text = new string('x', length);

        var sms = letterhead.ForSms("en", text).Around(text);

        Assert.Equal(expected.Replace("…", text), sms);
    }

    [Fact]
    public void An_issuer_with_no_name_adds_nothing()
    {
        var letterhead = new Letterhead(new IssuerBrand(), new Wording(null));

        Assert.Equal("Hello", letterhead.ForSms("en", "Hello").Around("Hello"));
    }
}
