using System.Text.Json;

namespace Issuant.Application.Connectors.Odoo;

/// <summary>What tells one Odoo database from another. A part is null where the account may not read it.</summary>
/// <param name="Installed">When its languages were loaded, which is when it was made.</param>
/// <param name="Uuid">Odoo gives a copy a new one, but shows it only to administrators.</param>
internal sealed record DatabaseIdentity(string Name, string? Installed, string? Uuid)
{
    /// <param name="askForUuid">
    /// False once it was refused, so that Odoo's log is spared a warning at every poll.
    /// </param>
    public static async Task<DatabaseIdentity> ReadAsync(
        OdooClient odoo, string name, bool askForUuid, CancellationToken cancellation)
    {
        var installed = await FirstAsync(odoo, "res.lang", [], "create_date", cancellation);
        if (!askForUuid)
            return new(name, installed, null);

        Condition[] isUuid = [new("key", "=", "database.uuid")];
        return new(name, installed, await FirstAsync(odoo, "ir.config_parameter", isUuid, "value", cancellation));
    }

    public bool IsSameAs(DatabaseIdentity other) =>
        Name == other.Name && Agree(Installed, other.Installed) && Agree(Uuid, other.Uuid);

    public DatabaseIdentity FilledFrom(DatabaseIdentity other) =>
        new(Name, Installed ?? other.Installed, Uuid ?? other.Uuid);

    private static bool Agree(string? one, string? other) => one is null || other is null || one == other;

    private static async Task<string?> FirstAsync(
        OdooClient odoo, string model, Condition[] conditions, string field, CancellationToken cancellation)
    {
        try
        {
            var rows = await odoo.SearchAsync(model, conditions, [field], "id", limit: 1, cancellation);
            var value = OdooAnswer.Member(rows.FirstOrDefault(), field);
            return value.ValueKind is JsonValueKind.String ? value.GetString() : null;
        }
        catch (RegistryException problem) when (!problem.StopsEverything)
        {
            return null;
        }
    }
}
