using System.Globalization;
using Issuant.Application.Records;
using Issuant.Domain;

namespace Issuant.Tests.Records;

public sealed class DayAndMoneyTests
{
    [Theory]
    [InlineData(18.400000000000002, 18.4)]
    [InlineData(-0.30000000000000004, -0.3)]
    [InlineData(1250.4999999999998, 1250.5)]
    [InlineData(0.3333333333333333, 0.3333333333333333)]
    [InlineData(9007199254740991, 9007199254740991)]
    [InlineData(1234567890123.45, 1234567890123.45)]
    public void Noise_goes_and_real_digits_stay(double sent, double read) =>
        Assert.Equal(read, FieldValues.WithoutNoise(sent));

    [Fact]
    public void An_amount_that_Odoo_rounds_to_its_currency_is_read_as_that_amount()
    {
        var random = new Random(10);
        for (var i = 0; i < 20_000; i++)
        {
            var units = random.NextInt64(1, (long)Math.Pow(10, random.Next(1, 15)));
            var places = random.Next(1, 5);
            var written = double.Parse($"{units}e-{places}", CultureInfo.InvariantCulture);
            var step = double.Parse($"1e-{places}", CultureInfo.InvariantCulture);

            // Odoo's float_round multiplies a whole number of steps by the step.
            Assert.Equal(written, FieldValues.WithoutNoise(units * step));
            Assert.Equal(written, FieldValues.WithoutNoise(written));
        }
    }

    // Havana and Santiago move their clocks at midnight.
    [Theory]
    [InlineData("Asia/Manila")]
    [InlineData("America/Havana")]
    [InlineData("America/Santiago")]
    [InlineData("Pacific/Kiritimati")]
    public void Days_follow_each_other_with_no_gap_and_no_overlap(string zone)
    {
        var days = new Days(TimeZoneInfo.FindSystemTimeZoneById(zone));
        for (var day = new DateOnly(2024, 1, 1); day.Year < 2026; day = day.AddDays(1))
        {
            Assert.Equal(day, days.DayOf(days.StartOf(day)));
            Assert.Equal(day, days.DayOf(days.LastSecondOf(day)));
            Assert.Equal(day.AddDays(-1), days.DayOf(days.StartOf(day).AddSeconds(-1)));
        }
    }
}
