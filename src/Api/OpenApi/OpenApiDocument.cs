using System.Text.Json.Nodes;
using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Issuant.Api.OpenApi;

/// <summary>
/// OpenAPI 3.1 for the routes that are really mapped. ASP.NET's generator would find no bodies, because the routes
/// read their own, under their own limits.
/// </summary>
internal static class OpenApiDocument
{
    public static void MapOpenApi(this IEndpointRouteBuilder routes)
    {
        string? document = null;
        routes.MapGet("/openapi.json", (EndpointDataSource source, PublicUrls urls) => Results.Text(document ??= Write(source, urls).ToJsonString(), "application/json")).NeedsNoDatabase();
    }

    private static JsonObject Write(EndpointDataSource source, PublicUrls urls)
    {
        var (paths, named) = (new JsonObject(), new HashSet<string>());
        foreach (var (route, path) in source.Endpoints.OfType<RouteEndpoint>().Select(route => (route, path: Spell(route.RoutePattern))).OrderBy(found => found.path, StringComparer.Ordinal))
        {
            // GraphQL's and Prometheus's routes name no method.
            foreach (var method in route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? [HttpMethods.Get, HttpMethods.Post])
            {
                // Under a base path, metadata is served in two places.
                if (Operations.ByRoute.TryGetValue($"{method} {WithoutBase(path, urls.Path)}", out var operation))
                    (paths[path] ??= new JsonObject())[method.ToLowerInvariant()] = Describe(named.Add(operation.Id) ? operation : operation with { Id = $"{operation.Id}Again" }, route);
            }
        }

        using var schemas = typeof(OpenApiDocument).Assembly.GetManifestResourceStream("openapi-schemas.json")!;
        return new()
        {
            ["openapi"] = "3.1.1",
            ["info"] = new JsonObject { ["title"] = "Issuant", ["version"] = typeof(OpenApiDocument).Assembly.GetName().Version!.ToString(3) },
            // The well-known routes lie outside the base URL's path.
            ["servers"] = new JsonArray(new JsonObject { ["url"] = new Uri(urls.Issuer).GetLeftPart(UriPartial.Authority) }),
            ["paths"] = paths,
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = new JsonObject
                {
                    ["apiKey"] = Bearer("An API key with one of the roles that the operation lists."),
                    [Operations.AccessToken] = Bearer("From the token endpoint. One that is bound to a key goes in the DPoP scheme (RFC 9449)."),
                    [Operations.MetricsKey] = Bearer("The value of Issuant__MetricsKey."),
                },
                ["schemas"] = JsonNode.Parse(schemas),
            },
        };
    }

    private static JsonObject Describe(Operation operation, RouteEndpoint route)
    {
        var roles = route.Metadata.GetMetadata<AccessRule>()?.Roles?.Append(Role.Admin).Distinct().Select(role => (JsonNode)role.ToString().ToUpperInvariant());
        return new JsonObject
        {
            ["operationId"] = operation.Id,
            ["summary"] = operation.Summary,
            ["security"] = roles is not null ? Needs("apiKey", [.. roles]) : operation.Needs is { } scheme ? Needs(scheme, []) : [],
            ["parameters"] = route.RoutePattern.Parameters
                .Select(parameter => new JsonObject { ["name"] = parameter.Name, ["in"] = "path", ["required"] = true, ["schema"] = new JsonObject { ["type"] = "string" } }).OrNone(),
            ["requestBody"] = operation.Takes is { } body ? new JsonObject { ["required"] = true, ["content"] = Describe(body) } : null,
            ["responses"] = new JsonObject
            {
                [$"{operation.Status}"] = Response("Success.", operation.Gives),
                ["202"] = operation.MayDefer ? Response("It waits for approval.", Content.Json("Deferral")) : null,
                ["4XX"] = Response("A refusal.", operation.IsOAuth ? Content.Json("OAuthError") : Problem),
                ["503"] = Response("The database is away, or the node is busy. Try again after Retry-After seconds.", Problem),
            }.Present(),
        }.Present();
    }

    private static Content Problem => new("application/problem+json", "Problem");

    private static JsonObject Describe(Content content) => new()
    {
        [content.MediaType] = new JsonObject
        {
            ["schema"] = content.Schema is { } name
                ? new JsonObject { ["$ref"] = $"#/components/schemas/{name}" }
                : new JsonObject { ["type"] = content.MediaType is "application/json" ? "object" : "string" },
        },
    };

    private static JsonObject Response(string description, Content? content) => new JsonObject { ["description"] = description, ["content"] = content is null ? null : Describe(content) }.Present();

    private static JsonArray Needs(string scheme, JsonArray roles) => [new JsonObject { [scheme] = roles }];

    private static JsonObject Bearer(string description) => new() { ["type"] = "http", ["scheme"] = "bearer", ["description"] = description };

    private static string Spell(RoutePattern pattern) => $"/{string.Join('/', pattern.PathSegments.Select(segment => string.Concat(segment.Parts.Select(part => part switch
    {
        RoutePatternParameterPart parameter => $"{{{parameter.Name}}}",
        RoutePatternSeparatorPart separator => separator.Content,
        _ => ((RoutePatternLiteralPart)part).Content,
    }))))}";

    // The base URL's path comes first, or after a well-known name (RFC 8414 §3.1). did:web drops "/.well-known" for it.
    private static string WithoutBase(string path, string basePath) => path.Split('/', 4) switch
    {
        _ when basePath is "" => path,
        _ when path == $"{basePath}/did.json" => "/.well-known/did.json",
        ["", ".well-known", var name, var rest] => $"/.well-known/{name}{WithoutBase($"/{rest}", basePath)}",
        _ => path.StartsWith(basePath, StringComparison.Ordinal) ? path[basePath.Length..] : path,
    };
}
