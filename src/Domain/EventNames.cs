using System.Collections.Frozen;
using System.Reflection;

namespace Issuant.Domain;

/// <summary>Pins the name an event is stored under, so that renaming its class changes nothing.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class StoredAsAttribute(string name) : Attribute
{
    public string Name => name;
}

internal static class EventNames
{
    public static readonly FrozenDictionary<string, Type> Types = typeof(DomainEvent).Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(DomainEvent)) && !type.IsAbstract)
        .ToFrozenDictionary(Of);

    public static string Of(Type type) =>
        type.GetCustomAttribute<StoredAsAttribute>()?.Name ?? throw new InvalidOperationException($"{type.Name} has no stored name.");
}
