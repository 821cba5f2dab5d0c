using Issuant.Application.Storage;
using Issuant.Application.Vault;

namespace Issuant.Application.People;

/// <summary>Finds people and records in the vault, for queries.</summary>
internal sealed class PeopleDirectory(Database database, ServiceKeys keys, Contacts contacts)
{
    public const int MaxMatches = 500;

    /// <summary>Everybody with exactly this registry id, phone number or email address.</summary>
    public async Task<List<Person>> SearchAsync(string text, CancellationToken cancellation)
    {
        Guid[] lookups = [.. new[] { keys.PersonLookup(text.Trim()), text.Any(char.IsLetter) ? null : contacts.Mobile(text.Trim()), contacts.Email(text) }.OfType<Guid>()];
        return [.. (await WhereAsync($"lookup = any($1) or mobile_lookup = any($1) or email_lookup = any($1) limit {MaxMatches}", lookups, cancellation)).OrderBy(person => person.Id)];
    }

    public async Task<Person?> FindAsync(string registryId, CancellationToken cancellation) =>
        (await WhereAsync("lookup = $1", keys.PersonLookup(registryId.Trim()), cancellation)).SingleOrDefault();

    public async Task<bool> HasDidAsync(Guid didId, CancellationToken cancellation) =>
        (await WhereAsync("did_lookup = $1", keys.DidLookup(didId), cancellation)).Count > 0;

    public Task<List<Person>> LoadAsync(IEnumerable<Guid> ids, CancellationToken cancellation) => WhereAsync("id = any($1)", ids.ToArray(), cancellation);

    public async Task<Guid?> FindRecordAsync(string model, string key, CancellationToken cancellation) =>
        (await database.Shared.QueryAsync<Guid?>(
            "select id from vault.records where lookup = $1", [keys.RecordLookup(model, key.Trim())], row => row.GetGuid(0), cancellation)).SingleOrDefault();

    private Task<List<Person>> WhereAsync(string condition, object value, CancellationToken cancellation) => database.Shared.QueryAsync(
        $"select {PersonRow.Columns("p")} from vault.people p where {condition}", [value], row => PersonRow.Read(row, 0)!.Unwrap(keys), cancellation);
}
