using Issuant.Application.Audit;
using Issuant.Tests.Support;
using Issuant.Tests.Upkeep;

namespace Issuant.Tests.Audit;

public sealed class WatchdogTests
{
    [Fact]
    public async Task The_log_goes_on_after_Marten_has_given_up_on_its_writer()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await issuer.SettledCheckpointAsync();

        // As another node does that has yet to notice that it lost the lock.
        await Eventually.TrueAsync(() => issuer.ScalarAsync<bool>(
            """
            update issuant.mt_event_progression set last_seq_id = last_seq_id - 1
            where name = 'audit_log:All' and last_seq_id = (select max(seq_id) from issuant.mt_events) returning true
            """));
        await issuer.OfferForAsync(Samples.Entitlement());
        await Eventually.TrueAsync(() => Task.FromResult(issuer.Log.Errors.Contains("is out of order", StringComparison.Ordinal)));
        await issuer.IssueAsync(Samples.Entitlement());

        Assert.Equal(await issuer.EventCountAsync(), (await issuer.SettledCheckpointAsync()).Size);
        Assert.Empty((await issuer.VerifyLogAsync()).Findings);
    }

    [Fact]
    public void A_log_that_moves_or_has_nothing_to_do_raises_no_alarm()
    {
        Assert.Empty(Alarms(Enumerable.Range(0, 1000).Select(look => (long?)look / 15)));
        Assert.Empty(Alarms(Enumerable.Repeat<long?>(null, 1000)));
    }

    [Fact]
    public void Alarms_come_ever_more_slowly_until_the_log_moves() =>
        Assert.Equal([15, 45, 105, 225, 465, 705, 815], Alarms([.. Enumerable.Repeat<long?>(7, 800), .. Enumerable.Repeat<long?>(8, 20)]));

    private static int[] Alarms(IEnumerable<long?> looks)
    {
        var standstill = new Standstill();
        return [.. looks.Index().Where(look => standstill.HasLasted(look.Item)).Select(look => look.Index)];
    }
}
