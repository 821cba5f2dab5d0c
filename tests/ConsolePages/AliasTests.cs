using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Issuant.Tests.Types;

namespace Issuant.Tests.ConsolePages;

public sealed class AliasTests
{
    [Fact]
    public async Task The_wizard_offers_a_type_that_names_its_model_by_an_alias()
    {
        await using var issuer = await TestIssuer.StartAsync();
        var type = Definitions.NewType(new { sourceModel = "g2p.entitlement", mapping = "{voucher: .code}" });
        var record = Samples.Entitlement();
        (await issuer.SendTypeAsync(type)).Accepted();
        (await issuer.PostRecordAsync(record, "g2p.entitlement")).Ok();
        var staff = new Visitor(issuer);
        await staff.SignInWithAsync(TestIssuer.AdminKey);

        var page = await staff.GetAsync($"/admin/issue?record={await issuer.RecordIdAsync(record)}&type={type.Code()}");

        Assert.Contains($"voucher {record.Code()}", page.Says());
    }
}
