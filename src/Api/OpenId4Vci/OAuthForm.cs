using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Application.CredentialFormats;
using Issuant.Formats;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;

namespace Issuant.Api.OpenId4Vci;

/// <summary>The parameters of a token request or a pushed authorization request.</summary>
internal sealed class OAuthForm(Dictionary<string, StringValues> form)
{
    public const string DetailsType = "openid_credential";

    // RFC 6749 §3.2: a parameter with no value counts as absent, and none may repeat.
    public string? this[string name] => form.GetValueOrDefault(name) is [{ Length: > 0 } value] ? value : null;

    public static async Task<Step<OAuthForm>> ReadAsync(HttpRequest request)
    {
        if (request.ContentType?.StartsWith("application/x-www-form-urlencoded", StringComparison.OrdinalIgnoreCase) is not true)
            return new ProtocolError("invalid_request", "Send the parameters as application/x-www-form-urlencoded.");

        try
        {
            var form = QueryHelpers.ParseQuery(Encoding.UTF8.GetString(await request.ReadAllAsync(WalletProtocol.MaxBodyBytes)));
            return form.Any(parameter => parameter.Value.Count > 1 && parameter.Key is not "resource") ? new ProtocolError("invalid_request", "A parameter is repeated.") : new OAuthForm(form);
        }
        catch (BadHttpRequestException problem)
        {
            return new ProtocolError("invalid_request", problem.Message, problem.StatusCode);
        }
    }

    /// <summary>The types that <c>authorization_details</c> names, or none if it is absent.</summary>
    public Step<string[]> AskedTypes(FormatShelf formats)
    {
        if (this["authorization_details"] is not { } details)
            return Array.Empty<string>();

        var refusal = new ProtocolError("invalid_authorization_details", $"Each entry needs the type {DetailsType} and a credential_configuration_id.");
        try
        {
            var entries = JsonText.Parse(Encoding.UTF8.GetBytes(details)) as JsonArray ?? [];
            string[] types = [.. entries.OfType<JsonObject>().Where(entry => entry.Text("type") is DetailsType).Select(entry => Dialects.TypeNamedBy(entry, formats)).OfType<string>()];
            return types.Length > 0 && types.Length == entries.Count ? types : refusal;
        }
        catch (FormatException)
        {
            return refusal;
        }
    }
}
