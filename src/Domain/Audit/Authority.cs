using Issuant.Domain.Catalogues;

namespace Issuant.Domain.Audit;

/// <summary>In whose name an event may happen.</summary>
[Flags]
internal enum Authority
{
    None = 0,
    Wallet = 1,
    System = 2,
    TypesFolder = 4,
    Registry = 8,
    Operator = 16,
    Admin = 32,
    Person = 64,
}

/// <summary>What each actor may do, as far as the history has come.</summary>
internal sealed class Authorities
{
    private const Authority OfAdmins = Authority.Admin | Authority.Operator | Authority.Registry;

    // A request that was let in before its key's revocation still ends, and nodes' clocks differ.
    private static readonly TimeSpan Grace = TimeSpan.FromHours(1);

    private readonly Dictionary<string, (Authority Authority, DateTimeOffset? Revoked)> _actors = new()
    {
        [Actors.Wallet] = (Authority.Wallet, null),
        [Actors.Person] = (Authority.Person, null),
        [Actors.System] = (Authority.System, null),
        [Actors.TypesFolder] = (Authority.TypesFolder, null),
        [Actors.Connector] = (Authority.Registry, null),
        [Actors.AdminKey] = (OfAdmins, null),
    };

    /// <param name="hasBatchAtWork">A batch acts in the name of whoever started it, even once their key is revoked.</param>
    public string? Objection(Stamp stamp, Authority needed, Func<Stamp, TimeSpan, bool> hasBatchAtWork) =>
        Find(stamp.By) is not { } actor ? $"Its actor, {stamp.By}, is not known to the log."
        : (actor.Authority & needed) is Authority.None ? $"Its actor, {stamp.By}, may not do this. It is for: {needed}."
        : stamp.At - actor.Revoked > Grace && !hasBatchAtWork(stamp, Grace) ? $"Its actor, {stamp.By}, had been revoked."
        : null;

    public void Follow(DomainEvent happened)
    {
        if (happened is ApiKeyCreated created)
            _actors[Actors.ApiKey(created.KeyId)] = (Of(created.Role), null);
        else if (happened is ApiKeyRevoked revoked)
            _actors[Actors.ApiKey(revoked.KeyId)] = (_actors[Actors.ApiKey(revoked.KeyId)].Authority, revoked.Stamp.At);
    }

    // The sign-in provider holds the roles of staff, so the log knows only that they are staff.
    private (Authority Authority, DateTimeOffset? Revoked)? Find(string actor) =>
        _actors.TryGetValue(actor, out var known) ? known : actor.StartsWith(Actors.StaffPrefix, StringComparison.Ordinal) ? (OfAdmins, null) : null;

    private static Authority Of(Role role) => role switch
    {
        Role.Admin => OfAdmins,
        Role.Operator => Authority.Operator,
        Role.Registry => Authority.Registry,
        _ => Authority.None,
    };
}
