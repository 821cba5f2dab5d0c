using Issuant.Api;
using Issuant.Api.Rebuilds;
using Issuant.Api.Upkeep;
using Issuant.Application.Storage;
using Issuant.Tests.Database;
using Issuant.Tests.Hosting;
using Issuant.Tests.Portal;
using Issuant.Tests.Support;
using Npgsql;

namespace Issuant.Tests.Upkeep;

public sealed class MigrateTests : DatabaseTest
{
    private const string Connection = "ConnectionStrings:Postgres";

    [Fact]
    public async Task After_a_migration_a_role_that_may_change_no_table_does_all_the_work_and_keeps_its_rights_through_a_rebuild()
    {
        var (owner, node, role) = await RolesAsync();
        await using var inbox = await SmsInbox.StartAsync();
        var settings = inbox.Settings.With(Connection, node).With("Issuant:DataDir", DataDir);
        Assert.Contains($"issuant migrate --grant {role}", (await Assert.ThrowsAsync<StartupException>(settings.ServeAsync)).Message);

        var migrated = await Serve.RunAsync(["migrate", "--grant", role], DataDir, $"ConnectionStrings__Postgres={owner}");

        Assert.Equal((0, $"The schema is up to date, and the role {role} may serve.\n"), migrated);
        Assert.False(Directory.Exists(DataDir));
        await using var issuer = await settings.ServeAsync();
        await issuer.OfferForAsync(Samples.Entitlement());
        await Eventually.TrueAsync(() => Task.FromResult(inbox.To("+12025550142") is not []));
        await RebuildCommand.RunAsync(issuer.Settings.With(Connection, owner).Read(), TextWriter.Null, TextWriter.Null, Ct);
        await issuer.GraphQLAsync("mutation { rotateSigningKey { signingKey { id } } }");
        var record = Samples.Entitlement();
        var held = await issuer.IssueAsync(record);
        await issuer.RunAsync(await issuer.PlanAsync(new { action = "REVOKE", credentialType = "EntitlementCredential" }));
        (await issuer.MutateAsync("eraseSubject", new { subjectId = record.SubjectId() })).Accepted();

        Assert.Equal(Status.Revoked, await issuer.StatusOfAsync(held));
        Assert.Empty((await issuer.VerifyLogAsync()).Findings);
        Assert.DoesNotContain("permission denied", issuer.Log.Errors);
        foreach (var sql in new[] { "create table issuant.more ()", "alter table issuant.mt_events disable trigger append_only", "drop table issuant.mt_doc_offer", "delete from vault.keys" })
            Assert.Equal(PostgresErrorCodes.InsufficientPrivilege, (await Assert.ThrowsAsync<PostgresException>(() => QueryAsync(node, sql))).SqlState);
    }

    [Fact]
    public async Task A_node_refuses_a_schema_of_an_earlier_version_until_a_migration_which_extends_its_rights_to_new_tables()
    {
        var (owner, node, role) = await RolesAsync();
        var settings = new Dictionary<string, string> { [Connection] = owner, ["Issuant:DataDir"] = DataDir };
        await MigrateCommand.RunAsync(settings.Read(), role, TextWriter.Null, Ct);
        await QueryAsync(owner, "update issuant.migrations set digest = 'earlier' || digest; drop table vault.spent_proofs, issuant.mt_doc_credential");
        Assert.Contains("issuant migrate", (await Assert.ThrowsAsync<StartupException>(settings.With(Connection, node).ServeAsync)).Message);

        await MigrateCommand.RunAsync(settings.Read(), null, TextWriter.Null, Ct);

        await using var issuer = await settings.With(Connection, node).ServeAsync();
        Assert.Equal(Status.Valid, await issuer.StatusOfAsync(await issuer.IssueAsync(Samples.Entitlement())));
    }

    [Fact]
    public async Task An_unknown_role_the_owner_and_a_newer_format_are_refused_by_name()
    {
        var (owner, _, _) = await RolesAsync();
        var settings = new Dictionary<string, string> { [Connection] = owner, ["Issuant:DataDir"] = DataDir }.Read();
        async Task<string> RefusalAsync(string role) => (await Assert.ThrowsAsync<StorageException>(() => MigrateCommand.RunAsync(settings, role, TextWriter.Null, Ct))).Message;

        Assert.Contains("There is no role nobody-yet", await RefusalAsync("nobody-yet"));
        Assert.Contains("has the owner's rights", await RefusalAsync(new NpgsqlConnectionStringBuilder(owner).Username));
        await QueryAsync(owner, $"insert into issuant.storage_format values ({Migrations.Format + 1})");
        Assert.Contains("Run a newer one", await RefusalAsync(null));
    }

    /// <summary>An empty database with an owner who is no superuser, and a role with no rights.</summary>
    private static async Task<(string Owner, string Node, string Role)> RolesAsync()
    {
        var database = await TestCluster.NewDatabaseAsync();
        var name = new NpgsqlConnectionStringBuilder(database).Database;
        await QueryAsync(database, $"""create role {name}_owner login password 'x'; create role "{name}-Node" login password 'x'; alter database {name} owner to {name}_owner""");
        return ($"{database};Username={name}_owner;Password=x", $"{database};Username={name}-Node;Password=x", $"{name}-Node");
    }
}
