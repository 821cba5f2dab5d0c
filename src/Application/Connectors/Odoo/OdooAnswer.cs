using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Issuant.Application.Connectors.Odoo;

/// <summary>What Odoo, or a proxy before it, answered.</summary>
/// <param name="Body">Undefined unless it is JSON.</param>
internal sealed partial record OdooAnswer(HttpStatusCode Status, JsonElement Body)
{
    /// <summary>JSON-RPC gives a failure the status 200 too.</summary>
    public JsonElement RpcResult(string model)
    {
        if (Status is not HttpStatusCode.OK)
            throw NotFromOdoo();
        if (Member(Body, "result") is { ValueKind: not JsonValueKind.Undefined } result)
            return result;

        var error = Member(Member(Body, "error"), "data");
        throw ErrorName(error) is { } name ? FaultOf(name, model) : NotFromOdoo();
    }

    public JsonElement Json2Result(string model)
    {
        if (Status is HttpStatusCode.OK && Body.ValueKind is not JsonValueKind.Undefined)
            return Body;
        if (ErrorName(Body) is not { } name)
            throw NotFromOdoo();

        throw Status switch
        {
            HttpStatusCode.Unauthorized => RegistryException.SignIn(),
            HttpStatusCode.NotFound when name.EndsWith(".NotFound", StringComparison.Ordinal) =>
                RegistryException.UnknownModel(model),
            _ => FaultOf(name, model),
        };
    }

    public static JsonElement Member(JsonElement json, string name) =>
        json.ValueKind is JsonValueKind.Object && json.TryGetProperty(name, out var member) ? member : default;

    private static RegistryException FaultOf(string errorName, string model) => errorName.Split('.')[^1] switch
    {
        "AccessDenied" => RegistryException.SignIn(),
        "AccessError" => RegistryException.MissingRight(model),
        "OperationalError" => RegistryException.UnknownDatabase(),
        _ when errorName.StartsWith("psycopg2.", StringComparison.Ordinal) && !IsAboutData(errorName) =>
            RegistryException.Outage($"its database answered with {errorName}"),
        _ => RegistryException.Failed(model, errorName),
    };

    // These come again at every try, so waiting does not mend them.
    private static bool IsAboutData(string errorName) =>
        errorName.Split('.')[^1] is "DataError" or "ProgrammingError" or "UndefinedColumn" or "UndefinedTable";

    // Only the name of a Python class may reach a log.
    private static string? ErrorName(JsonElement error)
    {
        var name = Member(error, "name");
        var text = name.ValueKind is JsonValueKind.String ? name.GetString()! : "";
        return ClassName().IsMatch(text) ? text : null;
    }

    private RegistryException NotFromOdoo() => RegistryException.Outage((int)Status switch
    {
        200 => "the answer is not Odoo's",
        >= 300 and < 400 => "the address redirects, and the key is not sent on to another",
        400 or 404 => $"the address answers with status {(int)Status}, as it does with /odoo or /web at its end",
        var status => $"the address answers with status {status}",
    });

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_.]{0,120}\z")]
    private static partial Regex ClassName();
}
