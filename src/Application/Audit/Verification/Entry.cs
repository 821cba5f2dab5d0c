using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Audit.Verification;

/// <summary>A leaf's bytes, read.</summary>
/// <param name="Event">Null if it was not asked for, or is of an unknown kind or shape.</param>
/// <param name="Foreign">The event lacked the service's own MAC when it was logged.</param>
internal sealed record Entry(long Seq, Guid Stream, int Version, string Kind, DomainEvent? Event, bool Foreign)
{
    public const string ForeignFinding = "The service did not write it: it was added or edited behind its back before it was logged.";

    private static readonly JsonSerializerOptions Strict = StrictOptions();

    /// <summary>Null if the bytes are not an entry.</summary>
    public static Entry? Read(ReadOnlySpan<byte> bytes, bool withEvent)
    {
        try
        {
            var reader = new Utf8JsonReader(bytes);
            reader.Read();
            var seq = Member(ref reader, "seq"u8).GetInt64();
            var stream = Member(ref reader, "stream"u8).GetGuid();
            var version = Member(ref reader, "version"u8).GetInt32();
            var kind = Member(ref reader, "type"u8).GetString() ?? "";

            var data = bytes[(int)Member(ref reader, "data"u8).TokenStartIndex..];
            var foreign = data.EndsWith(ForeignEnd);
            return data.EndsWith("}"u8) ? new(seq, stream, version, kind, withEvent ? EventIn(data[..^(foreign ? ForeignEnd.Length : 1)], kind) : null, foreign) : null;
        }
        catch (Exception fault) when (fault is JsonException or FormatException or InvalidOperationException)
        {
            return null;
        }
    }

    private static ReadOnlySpan<byte> ForeignEnd => ""","foreign":true}"""u8;

    private static ref Utf8JsonReader Member(ref Utf8JsonReader reader, ReadOnlySpan<byte> name)
    {
        if (!(reader.Read() && reader.TokenType is JsonTokenType.PropertyName && reader.ValueTextEquals(name) && reader.Read()))
            throw new FormatException();
        return ref reader;
    }

    private static DomainEvent? EventIn(ReadOnlySpan<byte> data, string kind)
    {
        try
        {
            var happened = EventNames.Types.TryGetValue(kind, out var type) ? JsonSerializer.Deserialize(data, type, Strict) : null;
            // The serializer holds members to their annotations, but not the items of a list.
            IEnumerable<object?> items = happened switch { IssuanceEvent e => e.Copies, StatusChanged e => e.Slots, _ => [] };
            return items.Contains(null) ? null : (DomainEvent?)happened;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static JsonSerializerOptions StrictOptions()
    {
        var options = new JsonSerializerOptions(StoredJson.Options)
        {
            RespectNullableAnnotations = true,
            AllowDuplicateProperties = false,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RequireWhatCannotBeNull } },
        };
        options.Converters.Insert(0, new JsonStringEnumConverter(allowIntegerValues: false));
        return options;
    }

    private static void RequireWhatCannotBeNull(JsonTypeInfo type)
    {
        foreach (var member in type.Properties)
            member.IsRequired = member.AssociatedParameter is { IsNullable: false, HasDefaultValue: false, IsMemberInitializer: false };
    }
}
