using System.Buffers.Text;
using System.IO.Compression;
using Issuant.Formats.Jose;
using Issuant.Tests.Support;

namespace Issuant.Tests.StatusLists;

public sealed class PublishedListTests(TwoNodes nodes) : IClassFixture<TwoNodes>
{
    private readonly TestIssuer _issuer = nodes.First;

    [Fact]
    public async Task A_list_is_served_by_any_node_from_its_first_issuance()
    {
        var held = await nodes.Second.IssueAsync(Samples.Entitlement());

        var reply = await _issuer.SendAsync("GET", held.ListUri, headers: ("Origin", "https://shop.example"));

        var list = Jwt.Parse(reply.Text);
        Assert.Equal(("application/statuslist+jwt", "*"), (reply.Headers["Content-Type"], reply.Headers["Access-Control-Allow-Origin"]));
        Assert.Equal(("statuslist+jwt", held.ListUri, 2), ((string)list.Header["typ"], (string)list.Payload["sub"], (int)list.Payload["status_list"]["bits"]));
        Assert.Equal(501, (await _issuer.GetAsync($"{held.ListUri}?time=1")).Status);
    }

    [Fact]
    public async Task The_raw_bytes_hold_two_bits_an_entry_from_the_least_significant()
    {
        // Twenty of a list's 64 entries cannot all share one place in their bytes.
        var held = await nodes.RaceAsync(20, (_, _) => _issuer.IssueAsync(Samples.Entitlement()));
        foreach (var (one, order, value) in held.Select((one, i) => i % 2 == 0 ? (one, "revoke", 1) : (one, "suspend", 2)))
        {
            var expected = await RawBytesAsync(one);
            expected[one.Index / 4] |= (byte)(value << (one.Index % 4 * 2));

            (await _issuer.OrderAsync(order, one.Id)).Accepted();

            Assert.Equal(TwoNodes.ListSize / 4, expected.Length);
            Assert.Equal(expected, await RawBytesAsync(one));
        }
    }

    [Fact]
    public async Task An_etag_holds_on_every_node_until_a_status_changes()
    {
        var held = await _issuer.IssueAsync(Samples.Entitlement());
        _issuer.Clock.SetUtcNow(_issuer.Clock.GetUtcNow().UtcDateTime.Date.AddDays(1));
        var first = await _issuer.GetAsync(held.ListUri);
        Task<Reply> AskAgainAsync() => nodes.Second.SendAsync("GET", held.ListUri, headers: ("If-None-Match", first.Headers["ETag"]));

        Assert.Equal((first.Text, "no-cache"), ((await _issuer.GetAsync(held.ListUri)).Text, first.Headers["Cache-Control"]));
        Assert.Equal(304, (await AskAgainAsync()).Status);

        (await _issuer.OrderAsync("suspend", held.Id)).Accepted();

        Assert.Equal(200, (await AskAgainAsync()).Status);
        Assert.Equal(Status.Suspended, await nodes.Second.StatusOfAsync(held));
    }

    [Fact]
    public async Task After_a_quiet_month_the_list_is_fresh_even_for_a_cache_that_holds_the_old_one()
    {
        var held = await _issuer.IssueAsync(Samples.Entitlement());
        var old = await _issuer.GetAsync(held.ListUri);
        _issuer.Clock.Advance(TimeSpan.FromDays(31));

        var list = Jwt.Parse((await _issuer.SendAsync("GET", held.ListUri, headers: ("If-None-Match", old.Headers["ETag"]))).Text).Payload;

        var now = _issuer.Clock.GetUtcNow().ToUnixTimeSeconds();
        Assert.InRange((long)list["iat"], now - 3720, now - 60);
        Assert.InRange((long)list["exp"], now + 3600, now + 86_400);
    }

    private async Task<byte[]> RawBytesAsync(Held held)
    {
        var encoded = (string)Jwt.Parse((await nodes.Second.GetAsync(held.ListUri)).Text).Payload["status_list"]["lst"];
        await using var inflating = new ZLibStream(new MemoryStream(Base64Url.DecodeFromChars(encoded)), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        await inflating.CopyToAsync(bytes);
        return bytes.ToArray();
    }
}
