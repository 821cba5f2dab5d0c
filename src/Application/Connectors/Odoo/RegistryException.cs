namespace Issuant.Application.Connectors.Odoo;

internal enum RegistryFault
{
    Outage,
    SignIn,
    UnknownDatabase,
    OtherDatabase,
    MissingRight,
    UnknownModel,
    UnknownField,
    /// <summary>Odoo raised an error of another kind.</summary>
    Failed,
}

/// <summary>Odoo's own error texts can name people, so no message here quotes one.</summary>
internal sealed class RegistryException(RegistryFault fault, string message) : Exception(message)
{
    public RegistryFault Fault => fault;

    /// <summary>The class of Odoo's error, where it is of no known kind.</summary>
    public string? ErrorName { get; private init; }

    /// <summary>Whether no model can be read, as against one.</summary>
    public bool StopsEverything => fault
        is RegistryFault.Outage or RegistryFault.SignIn or RegistryFault.UnknownDatabase or RegistryFault.OtherDatabase;

    public static RegistryException Outage(string cause) => new(
        RegistryFault.Outage,
        $"The registry cannot be reached: {cause}. See that it runs, and check Issuant__Registry__Url.");

    public static RegistryException SignIn() => new(
        RegistryFault.SignIn,
        "The registry refuses the login or the key. The key may have expired: "
        + "make a new one, and put it in Issuant__Registry__Key.");

    public static RegistryException UnknownDatabase() => new(
        RegistryFault.UnknownDatabase,
        "The registry cannot open its database. Check Issuant__Registry__Database, and that its PostgreSQL runs.");

    public static RegistryException OtherDatabase() => new(
        RegistryFault.OtherDatabase,
        "Another database answers at the registry's address, so nothing is read. "
        + "Correct the settings, or accept it on the console's Registry page.");

    public static RegistryException MissingRight(string model) => new(
        RegistryFault.MissingRight,
        $"The registry account lacks the right to read {model}. Add it to a group that may read that model.");

    public static RegistryException UnknownModel(string model) =>
        new(RegistryFault.UnknownModel, $"The registry has no model {model}.");

    public static RegistryException UnknownField(string model, string path) => new(
        RegistryFault.UnknownField,
        $"The registry has no field {path} in {model}, or hides it from this account. "
        + "Correct the model file, or mark the field ifPresent there.");

    public static RegistryException Failed(string model, string errorName) => new(
        RegistryFault.Failed,
        $"The registry failed to read {model}, with {errorName}. Its own log has the cause.")
    {
        ErrorName = errorName,
    };
}
