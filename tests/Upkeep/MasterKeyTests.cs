using Issuant.Api;
using Issuant.Api.Upkeep;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Tests.Database;
using Issuant.Tests.Hosting;
using Issuant.Tests.Support;

namespace Issuant.Tests.Upkeep;

public sealed class MasterKeyTests : DatabaseTest
{
    private static readonly string Next = Convert.ToBase64String([.. Enumerable.Repeat((byte)7, 32)]);

    [Fact]
    public async Task A_node_that_knows_the_next_key_serves_through_a_rotation_and_the_old_key_then_opens_and_wraps_nothing()
    {
        await using var issuer = await TestIssuer.StartAsync(new() { Settings = { ["Issuant:NextMasterKey"] = Next } });
        var (old, held) = (issuer.Settings.With("Issuant:NextMasterKey", ""), await issuer.IssueAsync(Samples.Entitlement()));
        await using var forgotten = await Api.Hosting.Storage.OpenAsync(old.Read(), Ct);
        Assert.Contains("Issuant__NextMasterKey", (await Assert.ThrowsAsync<StartupException>(() => MasterKeyCommand.RunAsync(old.Read(), TextWriter.Null, Ct))).Message);
        var events = await issuer.EventCountAsync();

        await MasterKeyCommand.RunAsync(issuer.Settings.Read(), TextWriter.Null, Ct);

        Assert.Equal(events, await issuer.EventCountAsync());
        await issuer.GraphQLAsync("mutation { rotateSigningKey { signingKey { id } } }");
        var later = await issuer.IssueAsync(Samples.Entitlement());
        await Assert.ThrowsAsync<StorageException>(() => forgotten.KeyStore.GetOrAddAsync("another", new byte[SecretKey.Size], Ct));
        Assert.Contains("Issuant__MasterKey", (await Assert.ThrowsAsync<StartupException>(old.ServeAsync)).Message);

        await using var renewed = await old.With("Issuant:MasterKey", Next).ServeAsync();
        Assert.Equal((Status.Valid, Status.Valid), (await renewed.StatusOfAsync(held), await renewed.StatusOfAsync(later)));
        Assert.Contains("beneficiaryName", (await renewed.CredentialAsync(held.Id, "claims")).ToJsonString());
        Assert.Empty((await renewed.VerifyLogAsync()).Findings);
    }

    [Fact]
    public async Task A_key_in_the_data_folder_is_replaced_even_after_a_rotation_that_broke_off_and_the_old_one_is_kept()
    {
        var settings = new Dictionary<string, string> { ["ConnectionStrings:Postgres"] = await TestCluster.NewDatabaseAsync(), ["Issuant:DataDir"] = DataDir };
        var first = settings.Read();
        await using (var storage = await Api.Hosting.Storage.OpenAsync(first, Ct))
        {
            first.Keep(first.NextMasterKey);
            await storage.KeyStore.RewrapAsync(first.NextMasterKey.AsKey(), Ct);
        }

        await MasterKeyCommand.RunAsync(settings.Read(), TextWriter.Null, Ct);
        Assert.Equal(first.NextMasterKey.Value, settings.Read().MasterKey.Value);

        // As if it had broken off just before it tidied up.
        first.Keep(first.NextMasterKey);
        Assert.False(settings.Read().NextMasterKey.IsNew);
        await MasterKeyCommand.RunAsync(settings.Read(), TextWriter.Null, Ct);
        Assert.Equal(0, (await Serve.RunAsync(["master-key", "rotate"], DataDir, $"ConnectionStrings__Postgres={settings["ConnectionStrings:Postgres"]}")).Exit);

        Assert.Equal([first.MasterKey.Value, first.NextMasterKey.Value], Directory.GetFiles(DataDir, "master.key.*").Order().Where(file => file.Contains(".until-")).Select(File.ReadAllText));
        Assert.True(settings.Read().NextMasterKey.IsNew);
        await using var reopened = await Api.Hosting.Storage.OpenAsync(settings.Read(), Ct);
    }
}
