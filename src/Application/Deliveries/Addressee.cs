using System.Text.Json.Nodes;
using Issuant.Application.People;
using Issuant.Application.Portal;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Deliveries;

/// <summary>How to reach and address a person, as the registry last gave it.</summary>
internal sealed class Addressee(JsonObject safeProfile)
{
    public Addressee(Person person)
        : this(person.SafeProfile())
    {
    }

    public string Name => Field("name") ?? "";

    public string? Lang => Field("lang");

    public string? AddressFor(DeliveryChannel channel) => channel switch
    {
        DeliveryChannel.Email => Field("email"),
        DeliveryChannel.Sms => PersonPhones.NumberIn(safeProfile),
        DeliveryChannel.Push => Field("fcm_token"),
        _ => null,
    };

    private string? Field(string name) => safeProfile[name]?.ToString().Trim() is { Length: > 0 } text ? text : null;
}
