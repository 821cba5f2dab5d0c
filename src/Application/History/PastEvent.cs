using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Issuances;
using Issuant.Domain.Records;

namespace Issuant.Application.History;

/// <summary>A stored event, with its place among all events.</summary>
internal sealed record PastEvent(long Sequence, string Kind, DomainEvent Happened)
{
    private static readonly JsonSerializerOptions Readable = new(StoredJson.NewOptions())
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutSecrets } },
    };

    /// <summary>What anyone who may read the history may see of it.</summary>
    public JsonObject Details() => JsonSerializer.SerializeToNode(Happened, Happened.GetType(), Readable)!.AsObject();

    // By type where there is one, so that a new event's sealed members stay out too.
    private static void LeaveOutSecrets(JsonTypeInfo owner)
    {
        foreach (var member in owner.Properties.Where(member => IsHidden(owner.Type, member)).ToArray())
            owner.Properties.Remove(member);
    }

    private static bool IsHidden(Type owner, JsonPropertyInfo member) =>
        member.PropertyType.GenericTypeArguments.Append(member.PropertyType).Any(type => type == typeof(Sealed) || type == typeof(StatusSlot) || type == typeof(Stamp))
        || (owner == typeof(ApiKeyCreated) && member.Name is "hash")
        || (owner == typeof(Basis) && member.Name is "fingerprint");
}
