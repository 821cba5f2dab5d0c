using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Catalogues;

namespace Issuant.Application.Access;

internal sealed record Caller(string Actor, Role Role);

internal sealed class ApiKeys(DossierReader reader, string adminKey)
{
    private readonly byte[] _adminHash = Digest(adminKey);

    /// <summary>The prefix lets a secret scanner spot a leaked key.</summary>
    public static string Generate() => $"isk_{Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32))}";

    public static string Hash(string key) => Base64Url.EncodeToString(Digest(key));

    public async Task<Caller?> IdentifyAsync(string key)
    {
        var catalogue = await reader.CatalogueAsync();
        if (CryptographicOperations.FixedTimeEquals(Digest(key), _adminHash))
            return new(Actors.AdminKey, Role.Admin);

        var hash = Hash(key);
        return catalogue.ApiKeys.Values.FirstOrDefault(known => known.Hash == hash) is { Revoked: null } found ? new(Actors.ApiKey(found.Id), found.Role) : null;
    }

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
