using System.Security.Claims;
using Issuant.Api.Hosting;
using Issuant.Application.Access;
using Issuant.Application.Ledgers;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.ConsolePages;

/// <summary>Which of a provider's claims give which role.</summary>
internal sealed class RoleClaims(IConfigurationSection section)
{
    public string Claim { get; } = section["RolesClaim"] is { Length: > 0 } name ? name : "roles";

    // Prefixed, so that whoever is "admin" of something else at the provider is not so here.
    public Role[] Of(ClaimsPrincipal user) =>
        [.. Enum.GetValues<Role>().Where(role => user.HasClaim(Claim, section[$"Roles:{role}"] is { Length: > 0 } value ? value : $"issuant-{role}".ToLowerInvariant()))];
}

/// <summary>Makes the principal that a console cookie holds, in the shape that an API key's request has.</summary>
internal sealed class StaffSessions(ApiKeys apiKeys, DossierReader reader, ServiceKeys keys, Settings settings)
{
    public const string DisplayName = "display";
    private const string KeyHash = "key";

    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(8);

    public async Task<ClaimsPrincipal?> FromKeyAsync(string key)
    {
        if (await apiKeys.IdentifyAsync(key) is not { } caller)
            return null;

        var hash = ApiKeys.Hash(key);
        var name = (await reader.CatalogueAsync()).ApiKeys.Values.FirstOrDefault(known => known.Hash == hash)?.Name ?? "Admin key";
        return Principal(caller.Actor, name, [caller.Role], new Claim(KeyHash, hash));
    }

    /// <summary>Null for someone who has no role here.</summary>
    public ClaimsPrincipal? FromProvider(ClaimsPrincipal user, RoleClaims claims) => user.FindFirst("sub") is { } subject && claims.Of(user) is [_, ..] roles
        ? Principal(Actors.Staff(keys.Lookups.MacAsId($"staff\0{subject.Issuer}\0{subject.Value}")), user.FindFirstValue("name") ?? "Staff member", roles)
        : null;

    /// <summary>A session lasts no longer than its key. Asking also brings this node's catalogue up to date, as a key's check does.</summary>
    public async Task<bool> StillHoldsAsync(ClaimsPrincipal staff)
    {
        var catalogue = await reader.CatalogueAsync();
        return staff.FindFirstValue(KeyHash) is not { } hash
            || hash == ApiKeys.Hash(settings.AdminKey.Value)
            || catalogue.ApiKeys.Values.Any(key => key.Hash == hash && key.Revoked is null);
    }

    private static ClaimsPrincipal Principal(string actor, string name, Role[] roles, params Claim[] more) => new(new ClaimsIdentity(
        [new(ClaimTypes.Name, actor), new(DisplayName, name), .. roles.Select(role => new Claim(ClaimTypes.Role, role.ToString())), .. more], ConsoleServices.Cookie));
}
