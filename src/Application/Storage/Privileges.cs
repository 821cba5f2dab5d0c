namespace Issuant.Application.Storage;

/// <summary>What a serving node's role may do: read and write rows. It owns nothing, so it cannot lift the append-only triggers.</summary>
internal static class Privileges
{
    private static readonly string[] Schemas = ["issuant", "vault", "audit", "history", "wolverine", LibraryTables.QueueSchema];

    public static async Task GiveAsync(Database database, string role, CancellationToken cancellation)
    {
        var found = await database.Shared.QueryAsync(
            "select quote_ident(rolname), pg_has_role(r.oid, relowner, 'member') from pg_roles r, pg_class c where rolname = $1 and c.oid = 'vault.keys'::regclass",
            [role], row => (Name: row.GetString(0), Owns: row.GetBoolean(1)), cancellation);
        if (found is not [var (name, owns)])
            throw new StorageException($"There is no role {role}. Make it first: create role {role} login password '…'");
        if (owns)
            throw new StorageException($"The role {role} has the owner's rights already. Name one that is neither the owner, a member of it, nor a superuser.");
        await GiveToAsync(database, name, cancellation);
    }

    /// <summary>Extends the rights of roles that already serve to whatever a migration has added.</summary>
    public static async Task RenewAsync(Database database, CancellationToken cancellation)
    {
        var serving = await database.Shared.QueryAsync(
            """
            select distinct grantee::regrole::text from pg_class, aclexplode(relacl)
            where oid = 'vault.keys'::regclass and privilege_type = 'INSERT' and grantee not in (0, relowner)
            """,
            [], row => row.GetString(0), cancellation);
        foreach (var role in serving)
            await GiveToAsync(database, role, cancellation);
    }

    /// <summary>Statements that give a table the owner and the grants of the one that it is to replace.</summary>
    public static Task<List<string>> CopyAsync(Database database, string from, string to, CancellationToken cancellation) => database.Shared.QueryAsync(
        """
        select format('grant %s on %s to %s; ', privilege_type, $2::text, case grantee when 0 then 'public' else grantee::regrole::text end)
        from pg_class, aclexplode(relacl) where oid = to_regclass($1) and grantee <> relowner
        union all select format('alter table %s owner to %s; ', $2::text, relowner::regrole) from pg_class where oid = to_regclass($1)
        """,
        [from, to], row => row.GetString(0), cancellation);

    private static async Task GiveToAsync(Database database, string quotedRole, CancellationToken cancellation)
    {
        var schemas = string.Join(", ", await database.Shared.QueryAsync("select nspname::text from pg_namespace where nspname = any($1)", [Schemas], row => row.GetString(0), cancellation));
        await database.Shared.ExecuteAsync(
            $"""
            grant usage on schema {schemas} to {quotedRole};
            grant select, insert, update, delete on all tables in schema {schemas} to {quotedRole};
            grant usage, select on all sequences in schema {schemas} to {quotedRole};
            revoke insert, update, delete on issuant.migrations, issuant.storage_format, audit.restores from {quotedRole};
            revoke update, delete on vault.keys from {quotedRole}
            """,
            [], cancellation);
    }
}
