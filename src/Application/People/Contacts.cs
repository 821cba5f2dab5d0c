using System.Text.Json.Nodes;
using Issuant.Application.Vault;
using Issuant.Formats;

namespace Issuant.Application.People;

internal sealed record ContactLookups(Guid? Mobile, Guid? Email);

/// <summary>The keyed hashes that find people by phone or email. Several people may share one.</summary>
internal sealed class Contacts(ServiceKeys keys, PhoneNumbers phones)
{
    public ContactLookups LookupsOf(JsonObject profile) =>
        new(Mobile(PersonPhones.NumberIn(profile)), Email(profile.Text("email")));

    public Guid? Mobile(string? text) =>
        text is not null && (phones.Normalise(text) ?? string.Concat(text.Where(char.IsAsciiDigit))) is { Length: > 0 } number ? keys.Lookups.MacAsId($"mobile\0{number}") : null;

    public Guid? Email(string? text) => text is null ? null : keys.Lookups.MacAsId($"email\0{text.Trim().ToUpperInvariant()}");
}
