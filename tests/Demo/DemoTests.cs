using Issuant.Api.Demo;

namespace Issuant.Tests.Demo;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_goes_from_record_to_revoked_and_the_shop_never_sees_the_name()
    {
        using var output = new StringWriter();

        await DemoCommand.RunAsync(stay: false, output, TestContext.Current.CancellationToken);

        var steps = System.Text.RegularExpressions.Regex.Split(output.ToString(), @"\n\d\. ");
        Assert.Contains("█", steps[2]);
        Assert.Contains("María Peña", steps[3]);
        Assert.Contains("1250.5", steps[4]);
        Assert.DoesNotContain("María", steps[4]);
        Assert.Contains("Status: valid", steps[4]);
        Assert.Contains("Status: revoked", steps[5]);
        Assert.Matches("(?s)record_created.*offer_created.*offer_redeemed.*credential_issued.*record_changed.*credential_revoked", steps[6]);
    }
}
