using System.Net.Http.Json;
using System.Text.RegularExpressions;
using Issuant.Api.Demo;
using Issuant.Tests.Support;

namespace Issuant.Tests.Demo;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_goes_from_record_to_revoked_and_the_shop_never_sees_the_name()
    {
        using var output = new StringWriter();

        await DemoCommand.RunAsync(stay: false, output, TestContext.Current.CancellationToken);

        var steps = Regex.Split(output.ToString(), @"\n\d\. ");
        Assert.Contains("█", steps[2]);
        Assert.Contains("María Peña", steps[3]);
        Assert.Contains("1250.5", steps[4]);
        Assert.DoesNotContain("María", steps[4]);
        Assert.Contains("Status: valid", steps[4]);
        Assert.Contains("Status: revoked", steps[5]);
        Assert.Matches("(?s)record_created.*offer_created.*offer_redeemed.*credential_issued.*record_changed.*credential_revoked", steps[6]);
    }

    [Fact]
    public async Task The_staying_demo_has_weeks_of_history_and_the_key_that_it_prints_reads_it()
    {
        using var stop = new CancellationTokenSource();
        using var output = new Farewell();
        var demo = DemoCommand.RunAsync(stay: true, output, stop.Token);
        try
        {
            await await Task.WhenAny(demo, output.Said.Task);
            var said = await output.Said.Task;
            using var http = new HttpClient { BaseAddress = new(Regex.Match(said, @"(\S+)/admin").Groups[1].Value) };
            var query = new { query = "{ statistics { periods { nodes { offered redeemed revoked unredeemed } } } }" };

            await Eventually.TrueAsync(async () =>
            {
                var answer = await http.PostForJsonAsync("/graphql", JsonContent.Create(query), Regex.Match(said, @"Auditor key +(\S+)").Groups[1].Value);
                var days = answer["data"]["statistics"]["periods"]["nodes"].AsArray();
                return days[0].AsObject().All(count => days.Count(day => (long)day[count.Key] > 0) > 10);
            });
        }
        finally
        {
            await stop.CancelAsync();
            await demo;
        }
    }

    private sealed class Farewell : StringWriter
    {
        public TaskCompletionSource<string> Said { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override async Task WriteLineAsync(string value)
        {
            await base.WriteLineAsync(value);
            if (value.Contains("Ctrl-C"))
                Said.SetResult(value);
        }
    }
}
