namespace Issuant.Domain;

/// <summary>A stored fact. Its name and members are a storage format: add to them, never change them.</summary>
internal abstract record DomainEvent(Stamp Stamp)
{
    internal abstract Guid StreamId { get; }
}

/// <summary>Marks the event that comes first in its stream.</summary>
internal interface IOpensStream;

/// <summary>Who caused an event, and when.</summary>
internal sealed record Stamp(string By, DateTimeOffset At);

internal static class Actors
{
    public const string Wallet = "wallet";
    public const string Person = "person";
    public const string System = "system";
    public const string AdminKey = "admin-key";
    public const string TypesFolder = "types-folder";
    public const string Connector = "connector";
    public const string StaffPrefix = "staff:";

    public static string ApiKey(Guid id) => $"api-key:{id}";

    /// <summary>Someone who signed in to the console through the programme's provider.</summary>
    public static string Staff(Guid pseudonym) => $"{StaffPrefix}{pseudonym}";
}
