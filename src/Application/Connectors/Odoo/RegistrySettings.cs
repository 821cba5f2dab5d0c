namespace Issuant.Application.Connectors.Odoo;

/// <summary>The Odoo that the connector follows.</summary>
/// <param name="Key">An API key or a password.</param>
internal sealed record RegistrySettings(Uri Url, string Database, string Login, string Key, TimeSpan PollInterval)
{
    public override string ToString() => nameof(RegistrySettings);
}
