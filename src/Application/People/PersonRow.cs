using Issuant.Application.Vault;
using Issuant.Domain;
using Npgsql;

namespace Issuant.Application.People;

internal sealed record PersonRow(Guid Id, Sealed WrappedKey, Sealed Profile, long Revision)
{
    public static string Columns(string table) => $"{table}.id, {table}.wrapped_key, {table}.profile, {table}.revision";

    public static PersonRow? Read(NpgsqlDataReader row, int first) =>
        row.IsDBNull(first) ? null : new(row.GetGuid(first), new(row.GetString(first + 1)), new(row.GetString(first + 2)), row.GetInt64(first + 3));

    public Person Unwrap(ServiceKeys keys) => new(Id, keys.People.Unwrap(WrappedKey, $"person/{Id}"), Profile, Revision);
}
