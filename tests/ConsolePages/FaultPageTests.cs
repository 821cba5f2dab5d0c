using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Npgsql;

namespace Issuant.Tests.ConsolePages;

public sealed class FaultPageTests
{
    [Fact]
    public async Task A_page_that_fails_is_still_a_page_and_the_API_still_answers_in_JSON()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var (offer, staff) = (await issuer.OfferForAsync(Samples.Entitlement()), new Visitor(issuer));
        await staff.SignInWithAsync(TestIssuer.AdminKey);

        async Task AssertAsync(int status, string toStaff)
        {
            var (console, portal) = (await staff.GetAsync("/admin/offers"), await issuer.GetAsync($"{offer.OfferPage()}?lang=fr"));
            Assert.All([console, portal], page => Assert.Equal((status, "text/html; charset=utf-8"), (page.Status, page.Headers["Content-Type"])));
            Assert.Contains(toStaff, console.Says());
            Assert.Contains("Attendez une minute", portal.Says());
            Assert.Equal(status, (int)(await issuer.PostRecordAsync(Samples.Entitlement())).Json["status"]);
        }

        await issuer.ScalarAsync<object>("alter table vault.people rename to gone");
        await AssertAsync(500, "Something went wrong here");

        await using var other = new NpgsqlConnection($"{issuer.ConnectionString};Database=postgres;Pooling=false");
        await other.OpenAsync(TestContext.Current.CancellationToken);
        var database = new NpgsqlConnectionStringBuilder(issuer.ConnectionString).Database;
        async Task RunAsync(string sql)
        {
            await using var command = new NpgsqlCommand(sql, other);
            await command.ExecuteNonQueryAsync();
        }

        await RunAsync($"alter database {database} allow_connections false");
        await RunAsync($"select pg_terminate_backend(pid, 60000) from pg_stat_activity where datname = '{database}'");
        await AssertAsync(503, "The database is away or busy");
        await RunAsync($"alter database {database} allow_connections true");
    }

    [Fact]
    public async Task A_public_address_that_leads_nowhere_gets_a_page()
    {
        var page = await (await TestCluster.SharedAsync()).GetAsync("/my/credentialz?lang=ar");

        Assert.Equal(404, page.Status);
        Assert.Contains("""<html lang="ar" dir="rtl">""", page.Text);
        Assert.Contains("default-src 'none'", page.Headers["Content-Security-Policy"]);
    }
}
