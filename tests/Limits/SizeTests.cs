using System.Buffers.Binary;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api;
using Issuant.Api.GraphQL;
using Issuant.Api.Import;
using Issuant.Api.OpenId4Vci;
using Issuant.Application.Records;
using Issuant.Application.Types;
using Issuant.Application.Types.Files;
using Issuant.Formats;
using Issuant.Tests.Import;
using Issuant.Tests.Support;

namespace Issuant.Tests.Limits;

/// <summary>That a refusal is cheap is shown by what it reads and allocates, and never by a clock.</summary>
public sealed class SizeTests(Importing service) : IClassFixture<Importing>
{
    private const string Json = "application/json";
    private const string Form = "application/x-www-form-urlencoded";
    private const string Sheet = "xl/worksheets/sheet1.xml";

    private TestIssuer Issuer => service.Issuer;

    [Fact]
    public async Task No_route_waits_for_a_body_that_is_said_to_be_a_gigabyte()
    {
        foreach (var route in Route.AllOf(Issuer).Where(route => route.Method is "POST"))
        {
            foreach (var type in (string[])[Json, Form])
            {
                using var post = new RawPost(Issuer, route.Path, type, $"Content-Length: {1 << 30}");
                // 408 is what a route that waited would answer.
                Assert.True(await post.Status is < 500 and not 408, $"{route.Path} as {type}: {await post.Status}");
            }
        }
    }

    [Theory]
    [InlineData("/api/v1/records/spp.entitlement", Json, RecordReader.MaxBytes)]
    [InlineData("/api/v1/records/spp.entitlement/batch", Json, PostBatch.MaxBytes)]
    [InlineData("/api/v1/portal-links", Json, 4096)]
    [InlineData("/graphql", Json, GraphQLServices.MaxBodyBytes)]
    [InlineData($"{TestWallet.Routes}/token", Form, WalletProtocol.MaxBodyBytes)]
    [InlineData($"{TestWallet.Routes}/credential", Json, WalletProtocol.MaxBodyBytes)]
    public async Task A_body_is_refused_unread_by_its_stated_length_or_else_as_it_passes_the_limit(string path, string type, int limit)
    {
        var bearer = path.EndsWith("credential", StringComparison.Ordinal) ? await new TestWallet(Issuer).TokenAsync(await Issuer.OfferForAsync(Samples.Entitlement())) : TestIssuer.AdminKey;
        using var stated = new RawPost(Issuer, path, type, $"Content-Length: {limit + 1}", bearer);
        using var endless = new RawPost(Issuer, path, type, "Transfer-Encoding: chunked", bearer);

        await endless.SendAsync($"{1 << 30:x}\r\n{new string(' ', limit + 8192)}");

        Assert.Equal(413, await stated.Status);
        Assert.Equal(path is "/graphql" ? 400 : 413, await endless.Status);
    }

    [Fact]
    public async Task A_public_form_over_its_limit_is_sent_back_unread()
    {
        using var post = new RawPost(Issuer, "/my/sign-in", Form, $"Content-Length: {(16 * 1024) + 1}");

        Assert.Equal(302, await post.Status);
    }

    [Fact]
    public void Deep_nesting_is_refused_before_anything_is_built()
    {
        var (deepest, endless) = (Encoding.ASCII.GetBytes(new string('[', JsonText.MaxDepth) + new string(']', JsonText.MaxDepth)), Encoding.ASCII.GetBytes(new string('[', 1 << 20)));

        Assert.NotNull(JsonText.Parse(deepest));
        Assert.Throws<FormatException>(() => JsonText.Parse([(byte)'[', .. deepest, (byte)']']));
        Assert.Contains("32", Cheaply(() => Assert.Throws<FormatException>(() => JsonText.Parse(endless)).Message));
    }

    [Fact]
    public async Task A_query_nested_without_end_is_refused_and_the_service_goes_on()
    {
        foreach (var query in (string[])[string.Concat(Enumerable.Repeat("{a", 100_000)), $"{{ offer(id: {new string('[', 200_000)}"])
            Assert.Equal(400, (await Issuer.TryGraphQLAsync(query)).Status);

        Assert.Equal("Query", (string)await Issuer.GraphQLAsync("{ __typename }"));
    }

    [Fact]
    public void Claims_are_refused_at_the_first_value_too_many()
    {
        JsonObject Claims(int values) => new() { ["list"] = new JsonArray([.. Enumerable.Range(0, values - 2).Select(_ => (JsonNode)true)]) };
        var endless = Claims(200_000);

        Assert.NotEmpty(ClaimRules.Clean(Claims(ClaimRules.MaxValues)));
        Assert.Throws<FormatException>(() => ClaimRules.Clean(Claims(ClaimRules.MaxValues + 1)));
        Assert.Contains("2000 values", Cheaply(() => Assert.Throws<FormatException>(() => ClaimRules.Clean(endless)).Message));
    }

    [Fact]
    public void A_type_file_over_its_limit_is_not_parsed()
    {
        var source = $"[{string.Join(',', Enumerable.Repeat("{}", 1_000_000))}]";

        Assert.Contains("262144 characters", Cheaply(() => TypeFile.Read(source).Refusal.Message));
    }

    [Theory]
    [InlineData(Sheet, WorkbookFacts.MaxUnpackedBytes + 1)]
    [InlineData("xl/styles.xml", WorkbookFacts.MaxHeldBytes + 1)]
    public async Task A_workbook_that_would_unpack_past_the_limit_is_not_unpacked(string part, long length)
    {
        var path = service.Save(Stating(Xlsx.Of([[["code"]]]), part, length), "xlsx");

        Cheaply(() => Assert.Throws<StartupException>(() => new WorkbookFacts(path)));
        (await service.DryAsync(path)).Refused("unpacks to over 2 GiB, or its texts to over 256 MiB");
    }

    [Fact]
    public async Task A_workbook_that_understates_its_size_is_unpacked_no_further()
    {
        var path = service.Save(Stating(Xlsx.Of([[[new string('x', 20 << 20)]]]), Sheet, 1000), "xlsx");

        Cheaply(() => Assert.ThrowsAny<Exception>(() => new WorkbookFacts(path)));
        (await service.DryAsync(path)).Refused("damaged");
    }

    private static T Cheaply<T>(Func<T> refuse)
    {
        // The first run pays for whatever is set up once.
        refuse();
        var before = GC.GetAllocatedBytesForCurrentThread();
        var result = refuse();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 512 * 1024);
        return result;
    }

    // APPNOTE §4.3.12: in the central directory, an entry's unpacked size stands 22 bytes before its name.
    private static byte[] Stating(byte[] zip, string part, long length)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(zip.AsSpan(zip.AsSpan().LastIndexOf(Encoding.ASCII.GetBytes(part)) - 22), (uint)length);
        return zip;
    }
}
