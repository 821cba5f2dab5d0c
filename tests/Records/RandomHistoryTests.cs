using System.Text.Json.Nodes;
using Issuant.Tests.Support;

namespace Issuant.Tests.Records;

/// <summary>Plays random histories on two nodes, beside a model that knows only the manual's rules.</summary>
public sealed class RandomHistoryTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_credential_is_valid_exactly_while_its_record_supports_it_and_no_operator_has_stopped_it(int seed)
    {
        Player[] players = [.. Enumerable.Range(0, 6).Select(i => new Player(nodes, new Random((seed * 100) + i), isMembership: i % 2 == 0))];

        await Task.WhenAll(players.Select(player => player.PlayAsync(steps: 50)));

        Assert.Equal(Enum.GetValues<Status>(), players.SelectMany(player => player.Seen).Distinct().Order());
    }

    private sealed record Facts(string State, int Claim, int Person);

    private sealed class Expected(Held held, Facts basis)
    {
        public Held Held => held;

        public Facts Basis => basis;

        public bool Revoked { get; set; }

        public bool Suspended { get; set; }
    }

    private sealed class Player(TwoNodes nodes, Random random, bool isMembership)
    {
        private readonly int _key = Samples.NewId();
        private readonly int[] _people = [Samples.NewId(), Samples.NewId()];
        private readonly List<Expected> _credentials = [];
        private readonly List<(JsonNode Offer, string Token)> _tokens = [];
        private readonly List<string> _story = [];
        private JsonNode _offer;
        private Facts _facts;
        private bool _held;

        public HashSet<Status> Seen { get; } = [];

        private TestIssuer Node => random.Next(2) == 0 ? nodes.First : nodes.Second;

        private string Type => isMembership ? "ProgramMembershipCredential" : "EntitlementCredential";

        private string Model => isMembership ? "spp.program.membership" : "spp.entitlement";

        private bool Eligible => _facts?.State is "approved" or "trans2FSP" or "enrolled";

        public async Task PlayAsync(int steps)
        {
            Func<Task>[] moves = [PostAsync, PostAsync, PostAsync, OfferAsync, RedeemAsync, RedeemAsync, CollectAsync, CollectAsync, IssueAsync, OrderAsync, OrderAsync, DeleteAsync];
            for (var step = 0; step < steps; step++)
            {
                var move = moves[step == 0 ? 0 : random.Next(moves.Length)];
                await move();
                _story.Add($"{move.Method.Name} {_facts}");

                foreach (var credential in _credentials.TakeLast(3))
                {
                    var expected = credential.Revoked ? Status.Revoked : credential.Suspended || _facts.State is "paused" ? Status.Suspended : Status.Valid;
                    Assert.True(expected == await Node.StatusOfAsync(credential.Held), $"Expected {expected} after:\n{string.Join('\n', _story)}");
                    Seen.Add(expected);
                }
            }
        }

        private async Task PostAsync()
        {
            string[] states = isMembership ? ["enrolled", "enrolled", "enrolled", "paused", "paused", "exited"] : ["approved", "approved", "approved", "trans2FSP", "rdpd2ben"];
            _facts = new(states[random.Next(states.Length)], random.Next(6) == 0 ? 2 : 1, _people[random.Next(12) == 0 ? 1 : 0]);
            var record = isMembership
                ? Samples.Read("membership.json").With("id", _key).With("program_id", new JsonArray(_facts.Claim, $"Name {random.Next()}"))
                : Samples.Read("entitlement.json").With("code", $"{_key}").With("initial_amount", _facts.Claim).With("cycle_id.name", $"Name {random.Next()}");

            var offers = (await Node.PostRecordAsync(record.With("state", _facts.State).With("partner_id.id", _facts.Person), Model)).Ok()["offers"].AsArray();

            Assert.True(offers.Count <= (Eligible && !_held ? 1 : 0), string.Join('\n', _story));
            _offer = offers.FirstOrDefault() ?? _offer;
            Revoke(credential => credential.Basis.Person != _facts.Person || (_facts.State is not "paused" && (!Eligible || credential.Basis.Claim != _facts.Claim)));
        }

        private async Task DeleteAsync()
        {
            (await Node.SendAsync("DELETE", $"/api/v1/records/{Model}/{_key}", bearer: TestIssuer.AdminKey)).Ok();
            _facts = _facts with { State = "deleted" };
            Revoke(_ => true);
        }

        private async Task OfferAsync() => _offer = (await OrderedAsync("createOffer", "offer { id uri }"))?["offer"] ?? _offer;

        private async Task IssueAsync()
        {
            if (await OrderedAsync("issueCredential", "encoded credential { id }") is { } issued)
                Replace(new((string)issued["credential"]["id"], (string)issued["encoded"]));
        }

        private async Task<JsonNode> OrderedAsync(string mutation, string selection)
        {
            var payload = await Node.MutateAsync(mutation, new { credentialType = Type, recordKey = $"{_key}" }, selection);
            Assert.Equal(Eligible, payload.RefusalCode() is null);
            _held &= !Eligible;
            return Eligible ? payload : null;
        }

        private async Task RedeemAsync()
        {
            if (_offer is not null && (await Node.GetAsync(TestWallet.OfferUrl(_offer))).Status == 200)
                _tokens.Add((_offer, await new TestWallet(Node).TokenAsync(_offer)));
        }

        // The token may be many changes old.
        private async Task CollectAsync()
        {
            if (_tokens is not [.., var (offer, token)])
                return;

            _tokens.RemoveAt(_tokens.Count - 1);
            var reply = await new TestWallet(Node).RequestAsync(token, type: Type);
            if (reply.Status != 200)
            {
                Assert.Equal("credential_request_denied", reply.Error);
                return;
            }

            Assert.True(Eligible && !_held, string.Join('\n', _story));
            Replace(new((string)(await Node.OfferAsync((string)offer["id"], "credential { id }"))["credential"]["id"], TestWallet.EncodedIn(reply)));
        }

        private async Task OrderAsync()
        {
            if (_credentials is not [.., var credential])
                return;

            var order = ((string[])["suspend", "suspend", "reinstate", "reinstate", "revoke"])[random.Next(5)];
            var allowed = !credential.Revoked && (order is "revoke" || credential.Suspended == (order is "reinstate"));
            Assert.Equal(allowed, (await Node.OrderAsync(order, credential.Held.Id)).RefusalCode() is null);
            if (allowed)
                (credential.Revoked, credential.Suspended, _held) = (order is "revoke", order is "suspend", order is not "reinstate");
        }

        private void Replace(Held held)
        {
            Assert.Equal(isMembership ? $"urn:openspp:program:{_facts.Claim}" : $"{_facts.Claim}", (held.Claims["programId"] ?? held.Claims["amount"]["value"]).ToString());
            Revoke(_ => true);
            _credentials.Add(new(held, _facts));
        }

        private void Revoke(Predicate<Expected> ended) => _credentials.FindAll(ended).ForEach(credential => credential.Revoked = true);
    }
}
