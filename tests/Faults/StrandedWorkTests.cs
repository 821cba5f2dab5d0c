using Issuant.Tests.Support;

namespace Issuant.Tests.Faults;

/// <summary>Faults that the database's probe does not see, on a node that lives on.</summary>
public sealed class StrandedWorkTests
{
    private const string Inbox = "wolverine.wolverine_incoming_envelopes";
    private static readonly object Plan = new { action = "REVOKE", credentialType = "EntitlementCredential" };

    [Fact]
    public async Task A_batch_goes_on_after_a_full_disk_on_which_not_even_its_retry_could_be_stored()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await issuer.IssueAsync(Samples.Entitlement());
        // A sequence, because nothing else that a refused statement did is kept.
        await issuer.ScalarAsync<object>(
            $"""
            create sequence public.refused_retries;
            create function full_disk() returns trigger language plpgsql as $$
            begin
                perform nextval('public.refused_retries') where tg_op = 'UPDATE';
                raise disk_full;
            end $$;
            create trigger full_disk before insert on issuant.mt_events for each row when (new.type = 'batch_advanced') execute function full_disk();
            create trigger full_disk before update on {Inbox} for each row execute function full_disk()
            """);

        var batch = (await issuer.MutateAsync("planBatch", Plan, "batch { id }")).Accepted()["batch"];
        await Eventually.TrueAsync(() => issuer.ScalarAsync<bool>("select last_value >= 5 from public.refused_retries"));
        await issuer.ScalarAsync<object>("create or replace function full_disk() returns trigger language plpgsql as 'begin return new; end'");

        var settled = await issuer.SettledAsync(batch);
        Assert.Equal(("READY", 1), ((string)settled["state"], (int)settled["matched"]));
    }

    [Fact]
    public async Task A_message_that_a_node_claimed_without_hearing_so_is_taken_up_again()
    {
        await using var issuer = await TestIssuer.StartAsync();
        await issuer.ScalarAsync<object>(
            $"""
            create table public.claimed (like {Inbox});
            create function copy_claim() returns trigger language plpgsql as 'begin insert into public.claimed select new.*; return null; end';
            create trigger copy_claim after insert on {Inbox} for each row execute function copy_claim()
            """);
        await issuer.PlanAsync(Plan);
        Task<bool> NoneWaitsAsync() => issuer.ScalarAsync<bool>($"select not exists (select from {Inbox} where status <> 'Handled')");
        await Eventually.TrueAsync(NoneWaitsAsync);

        var isStranded = await issuer.ScalarAsync<bool>(
            $"""
            update public.claimed set timestamp = now() - interval '3 minutes';
            delete from {Inbox};
            insert into {Inbox} table public.claimed returning status = 'Incoming' and owner_id <> 0
            """);

        Assert.True(isStranded);
        await Eventually.TrueAsync(NoneWaitsAsync);
    }
}
