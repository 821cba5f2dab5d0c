using Issuant.Tests.Support;

namespace Issuant.Tests.People;

public sealed class SearchTests
{
    [Fact]
    public async Task People_are_found_by_exactly_their_id_number_or_address_as_they_now_stand()
    {
        var (issuer, tag) = (await TestCluster.SharedAsync(), Samples.NewId());
        var (mobile, email) = ($"+1202{tag + 1_000_000}", $"Jo.{tag}@example.org");
        var (mother, son) = (Samples.Entitlement().With("partner_id.mobile", mobile).With("partner_id.email", email), Samples.Entitlement().With("partner_id.mobile", mobile));
        await issuer.PostRecordAsync(mother);
        await issuer.PostRecordAsync(son);
        async Task<IEnumerable<string>> FindAsync(string search) =>
            (await issuer.GraphQLAsync("query($search: String!) { people(search: $search) { nodes { subjectId } } }", new { search }))["nodes"].AsArray().Select(found => (string)found["subjectId"]);

        Assert.Equal([son.SubjectId()], await FindAsync(son.SubjectId()));
        Assert.Equal([mother.SubjectId()], await FindAsync($" {email.ToLowerInvariant()} "));
        Assert.Equal([mother.SubjectId(), son.SubjectId()], await FindAsync($"+1 (202) {mobile[5..8]}-{mobile[8..]}"));
        Assert.Empty(await FindAsync(mobile[..^1]));

        await issuer.PostRecordAsync(son.With("partner_id.mobile", false));
        Assert.Equal([mother.SubjectId()], await FindAsync(mobile));
    }
}
