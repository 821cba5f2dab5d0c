namespace Issuant.Tests.People;

public sealed class PhoneNumberTests
{
    [Theory]
    [InlineData(null, "+1 (202) 555-0142", "+12025550142")]
    [InlineData(null, "001 202 555 0142", "+12025550142")]
    [InlineData(null, "202 555 0142", null)]
    [InlineData("US", "202 555 0142", "+12025550142")]
    [InlineData("GB", "07700 900123", "+447700900123")]
    [InlineData("GB", "٠٧٧٠٠٩٠٠١٢٣", "+447700900123")]
    [InlineData("US", "555 0142", null)]
    [InlineData("US", "202 555 NONE", null)]
    public void A_number_has_one_spelling_or_none(string? region, string text, string? expected) => Assert.Equal(expected, new Issuant.Application.People.PhoneNumbers(region).Normalise(text));
}
