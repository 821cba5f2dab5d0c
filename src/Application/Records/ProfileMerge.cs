using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.People;

namespace Issuant.Application.Records;

/// <summary>Carries a person's own fields between their records and their profile.</summary>
internal static class ProfileMerge
{
    /// <summary>The profile with what a new or changed record says of the person.</summary>
    public static JsonObject Over(IncomingRecord incoming, JsonObject before)
    {
        var said = incoming.Shape.PersonIn(incoming.Fields);
        var profile = before.DeepClone().AsObject();
        foreach (var name in Person.ProfileFields.Where(said.ContainsKey))
        {
            if (said[name] is { } value)
                profile[name] = value.DeepClone();
            else
                profile.Remove(name);
        }

        if (incoming.Shape.ShowsDisabled && said.ContainsKey(Person.Disabled))
            SetDisabled(profile, said[Person.Disabled]);
        PersonPhones.Hear(profile, said, before);
        return profile;
    }

    /// <summary>
    /// Earlier releases kept phones and <c>disabled</c> in the record alone. A stored record may therefore tell what
    /// no other has told, but never overrules what is known.
    /// </summary>
    public static void Learn(JsonObject profile, ModelShape shape, JsonObject record)
    {
        var said = shape.PersonIn(record);
        if (shape.ShowsDisabled && profile[Person.Disabled] is null && IsDisabled(said))
            SetDisabled(profile, said[Person.Disabled]);
        PersonPhones.Learn(profile, said);
    }

    public static void SetDisabled(JsonObject profile, JsonNode? since) =>
        profile[Person.Disabled] = since?.DeepClone() ?? false;

    public static bool IsDisabled(JsonObject person) =>
        person[Person.Disabled]?.GetValueKind() is not (null or JsonValueKind.False);

    public static void CopyInto(JsonObject record, ModelShape shape, JsonObject profile)
    {
        var person = shape.PersonIn(record);
        foreach (var name in Person.ProfileFields)
        {
            if (profile[name] is { } value)
                person[name] = value.DeepClone();
            else
                person.Remove(name);
        }

        CopyDisabledInto(record, shape, profile);
    }

    /// <returns>Whether the record said otherwise.</returns>
    public static bool CopyDisabledInto(JsonObject record, ModelShape shape, JsonObject profile)
    {
        var person = shape.PersonIn(record);
        if (!shape.ShowsDisabled || profile[Person.Disabled] is null || IsDisabled(person) == IsDisabled(profile))
            return false;

        if (IsDisabled(profile))
            person[Person.Disabled] = profile[Person.Disabled]!.DeepClone();
        else
            person.Remove(Person.Disabled);
        return true;
    }
}
