using System.Text.Json.Nodes;
using Issuant.Application.Records;
using Issuant.Domain;

namespace Issuant.Application.Types;

/// <summary>What a type's <c>notBefore</c> and <c>notAfter</c> yield. A bare date means that whole day.</summary>
internal sealed record Validity(DateTimeOffset? NotBefore, DateTimeOffset? NotAfter)
{
    /// <exception cref="FormatException">One is neither a date nor a datetime.</exception>
    public static Validity Read(JsonNode? notBefore, JsonNode? notAfter, Days days) =>
        new(Bound(notBefore, "notBefore", days.StartOf), Bound(notAfter, "notAfter", days.LastSecondOf));

    private static DateTimeOffset? Bound(JsonNode? value, string name, Func<DateOnly, DateTimeOffset> momentOf)
    {
        if (value?.ToString() is not { } text)
            return null;
        if (FieldValues.Moment(text) is not { } moment)
            throw new FormatException($"Its {name} must yield an ISO date, a datetime or null.");

        var isBareDate = text.Length == "yyyy-MM-dd".Length;
        return isBareDate ? momentOf(DateOnly.FromDateTime(moment.DateTime)) : moment.ToUniversalTime();
    }
}
