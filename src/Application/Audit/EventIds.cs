using System.Security.Cryptography;
using System.Text.Json;
using Issuant.Application.Vault;
using Issuant.Domain;

namespace Issuant.Application.Audit;

/// <summary>
/// An event's id is six random bytes and a MAC over them and the event. Somebody who can write to the database, but
/// has no master key, can therefore neither add an event nor edit one before it is logged without its showing.
/// </summary>
internal static class EventIds
{
    private const int SaltSize = 6;

    public static Guid NewEventId(this ServiceKeys keys, DomainEvent happened, string type) => Id(
        keys, RandomNumberGenerator.GetBytes(SaltSize), happened.StreamId, type, CanonicalJson.Of(JsonSerializer.SerializeToUtf8Bytes(happened, happened.GetType(), StoredJson.Options)));

    public static bool IsOwnEventId(this ServiceKeys keys, Guid id, Guid stream, string type, string canonicalData) =>
        id == Id(keys, id.ToByteArray(bigEndian: true)[..SaltSize], stream, type, canonicalData);

    private static Guid Id(ServiceKeys keys, byte[] salt, Guid stream, string type, string canonicalData) =>
        new([.. salt, .. keys.Events.Mac($"{Convert.ToHexString(salt)} {stream} {type} {canonicalData}").AsSpan(0, 16 - SaltSize)], bigEndian: true);
}
