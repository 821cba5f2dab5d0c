using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Issuant.Application.Storage;
using Issuant.Domain;
using Issuant.Domain.Offers;
using Issuant.Tests.Support;
using Npgsql;

namespace Issuant.Tests.Ledgers;

public sealed class CommitterTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private const string Raise = "raise exception 'planted'";
    private readonly TestIssuer _issuer = nodes.First;

    [Theory]
    [InlineData("raise_exception", false, "fault")]
    [InlineData("raise_exception", true, "fault")]
    [InlineData("lock_not_available", false, "fault")]
    [InlineData("deadlock_detected", false, "Overtaken")]
    [InlineData("foreign_key_violation", false, "Overtaken")]
    public async Task One_changes_trouble_stays_its_own(string condition, bool atCommit, string outcome)
    {
        Change[] batch = [await WrongPinAsync(), await WrongPinAsync(), await WrongPinAsync()];
        await PlantAsync($"new.stream_id = '{OfferOf(batch[1])}'", $"{Raise} using errcode = '{condition}'", atCommit);

        Assert.Equal(["Committed", outcome, "Committed"], await CommitTogetherAsync(batch));
        Assert.Equal([1, 0, 1], await StoredAsync(batch));
    }

    [Fact]
    public async Task A_change_that_another_node_overtook_leaves_its_batch_to_commit()
    {
        Change[] batch = [await WrongPinAsync(), await WrongPinAsync(), await WrongPinAsync()];
        await nodes.Second.Service<Committer>().CommitAsync(batch[1]);

        Assert.Equal(["Committed", "Overtaken", "Committed", "Overtaken"], await CommitTogetherAsync([.. batch, batch[0]]));
        Assert.Equal([1, 1, 1], await StoredAsync(batch));
    }

    [Fact]
    public async Task A_commit_that_breaks_off_is_neither_acknowledged_nor_repeated()
    {
        Change[] batch = [await WrongPinAsync(), await WrongPinAsync()];
        await PlantAsync($"new.stream_id = '{OfferOf(batch[1])}'", "perform pg_terminate_backend(pg_backend_pid()); perform pg_sleep(5)", atCommit: true);

        Assert.Equal(["fault", "fault"], await CommitTogetherAsync(batch));
        Assert.Equal([0, 0], await StoredAsync(batch));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task No_credential_leaves_when_its_commit_fails_and_the_proof_is_not_spent(bool atCommit)
    {
        var wallet = new TestWallet(_issuer);
        var offer = await _issuer.OfferForAsync(Samples.Entitlement());
        var (token, proof) = (await wallet.TokenAsync(offer), await wallet.ProofAsync());
        var trigger = await PlantAsync("new.type = 'credential_issued'", Raise, atCommit);

        var failed = await wallet.RequestAsync(token, proof);
        await _issuer.ScalarAsync<object>($"drop function {trigger} cascade");

        Assert.Equal(500, failed.Status);
        Assert.DoesNotContain("eyJ", failed.Text, StringComparison.Ordinal);
        Assert.Null((await _issuer.OfferAsync((string)offer["id"], "credential { id }"))["credential"]);
        (await wallet.RequestAsync(token, proof)).Ok();
    }

    [Fact]
    public async Task A_sweep_goes_on_past_an_offer_that_it_cannot_close()
    {
        var offers = await nodes.RaceAsync(2, (node, _) => node.OfferForAsync(Samples.Entitlement()));
        await nodes.RaceAsync(2, (node, i) => new TestWallet(node).TokenAsync(offers[i]));
        var trigger = await PlantAsync($"new.stream_id = '{offers[0]["id"]}'", Raise, atCommit: false);
        _issuer.Clock.Advance(OfferDecider.TokenLifetime);

        await _issuer.Service<Sweeper>().SweepAsync(TestContext.Current.CancellationToken);

        Assert.Equal(["REDEEMED", "EXPIRED"], await nodes.RaceAsync(2, async (node, i) => (string)(await node.OfferAsync((string)offers[i]["id"]))["state"]));
        // Or the sweeper's next try could spoil another test's batch.
        await _issuer.ScalarAsync<object>($"drop function {trigger} cascade");
    }

    private static Guid OfferOf(Change change) => change.Events[0].StreamId;

    private async Task<List<int>> StoredAsync(Change[] changes) => [.. await Task.WhenAll(changes.Select(change =>
        _issuer.ScalarAsync<int>($"select count(*)::int from issuant.mt_events where stream_id = '{OfferOf(change)}' and type = 'offer_pin_rejected'")))];

    private async Task<Change> WrongPinAsync()
    {
        var id = Guid.Parse((string)(await _issuer.OfferForAsync(Samples.Entitlement()))["id"]);
        var change = new Change(await _issuer.Service<DossierReader>().ReadAsync(new(OfferId: id)), new Stamp(Actors.Wallet, _issuer.Clock.GetUtcNow()));
        change.Append(new PinRejected(id, change.Stamp));
        return change;
    }

    private async Task<string> PlantAsync(string when, string statement, bool atCommit)
    {
        var name = $"planted_{Samples.NewId()}";
        await _issuer.ScalarAsync<object>($"""
            create function {name}() returns trigger language plpgsql as $$ begin {statement}; return null; end $$;
            create constraint trigger {name} after insert on issuant.mt_events {(atCommit ? "initially deferred" : "")}
            for each row when ({when}) execute function {name}()
            """);
        return name;
    }

    // An earlier commit is held at the commit lock while the changes queue behind it, which makes them one batch.
    private async Task<string[]> CommitTogetherAsync(Change[] changes)
    {
        var (committer, earlier) = (_issuer.Service<Committer>(), await WrongPinAsync());
        Task<CommitResult>[] results;
        await using (var connection = new NpgsqlConnection($"{_issuer.ConnectionString};Pooling=false"))
        {
            await connection.OpenAsync();
            await using var hold = new NpgsqlCommand($"select pg_advisory_lock({AdvisoryLocks.Commits})", connection);
            await hold.ExecuteNonQueryAsync();

            var held = committer.CommitAsync(earlier);
            while (!await _issuer.ScalarAsync<bool>("select exists (select from pg_stat_activity where datname = current_database() and wait_event = 'advisory')"))
                Assert.False(held.IsCompleted);
            results = [.. changes.Select(committer.CommitAsync)];
        }

        await Task.WhenAll((IEnumerable<Task>)results).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return [.. results.Select(result => result.IsFaulted ? "fault" : result.Result.ToString())];
    }
}
