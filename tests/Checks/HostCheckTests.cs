using Issuant.Application.Checks;
using Issuant.EmbeddedHost;
using Issuant.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace Issuant.Tests.Checks;

public sealed class HostCheckTests
{
    [Fact]
    public async Task The_example_check_stops_every_way_to_a_credential_until_it_is_met()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { Services = services => services.AddSingleton<IIssuanceCheck, SecondSignatureCheck>() });
        var record = Samples.Entitlement().With("initial_amount", 20_000);
        var order = new { credentialType = "EntitlementCredential", recordKey = record.Code() };

        var answer = (await issuer.PostRecordAsync(record)).Ok();

        Assert.Empty(answer["offers"].AsArray());
        Assert.Contains("second approver", (string)answer["warnings"][0]);
        Assert.Equal("CHECK_FAILED", (await issuer.MutateAsync("createOffer", order)).RefusalCode());
        Assert.Equal("CHECK_FAILED", (await issuer.MutateAsync("issueCredential", order)).RefusalCode());
        Assert.Equal(20_000, (double)(await issuer.IssueAsync(record.With("second_approver_id", 5))).Claims["amount"]["value"]);
    }

    [Fact]
    public async Task A_check_is_asked_again_at_signing_and_a_broken_one_stops_issuing_but_no_revocation()
    {
        var check = new Switchable();
        await using var issuer = await TestIssuer.StartAsync(new() { Services = services => services.AddSingleton<IIssuanceCheck>(check) });
        var (record, wallet) = (Samples.Entitlement(), new TestWallet(issuer));
        var held = await issuer.IssueAsync(record);

        check.Answer = candidate => throw new InvalidOperationException(candidate.Claims.ToJsonString());
        var token = await wallet.TokenAsync(await issuer.OfferForAsync(record.With("initial_amount", 1)));
        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
        Assert.Equal(500, (await wallet.RequestAsync(token)).Status);
        Assert.Contains(nameof(Switchable), issuer.Log.Errors);
        Assert.DoesNotContain(record.Code(), issuer.Log.All);

        check.Answer = _ => "Under investigation.";
        var denied = await wallet.RequestAsync(token);
        Assert.Equal("credential_request_denied", denied.Error);
        Assert.DoesNotContain("investigation", denied.Text);
    }

    [Fact]
    public async Task No_row_of_a_batch_waits_for_anothers_check()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { Services = services => services.AddSingleton<IIssuanceCheck, Meeting>() });
        var body = $$"""{"records": [{{string.Join(',', Enumerable.Range(0, Meeting.Size).Select(_ => Samples.Entitlement()))}}]}""";

        var rows = (await issuer.SendAsync("POST", "/api/v1/records/spp.entitlement/batch", body, bearer: TestIssuer.AdminKey)).Ok()["results"].AsArray();

        Assert.Equal(Enumerable.Repeat("EntitlementCredential: All came.", Meeting.Size), rows.Select(row => (string)row["warnings"]?[0]));
    }

    /// <summary>Answers only once every row has asked.</summary>
    private sealed class Meeting : IIssuanceCheck
    {
        public const int Size = 20;

        private readonly TaskCompletionSource<string> _all = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private int _asked;

        public ValueTask<string> ObjectionAsync(IssuanceCandidate candidate, CancellationToken cancellation)
        {
            if (Interlocked.Increment(ref _asked) == Size)
                _all.SetResult("All came.");
            return new(_all.Task);
        }
    }

    private sealed class Switchable : IIssuanceCheck
    {
        public Func<IssuanceCandidate, string> Answer { get; set; } = _ => null;

        public ValueTask<string> ObjectionAsync(IssuanceCandidate candidate, CancellationToken cancellation) => new(Answer(candidate));
    }
}
