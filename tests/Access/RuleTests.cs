using HotChocolate.Execution;
using HotChocolate.Types;
using Issuant.Api.Access;
using Issuant.Tests.History;
using Issuant.Tests.Support;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.DependencyInjection;

namespace Issuant.Tests.Access;

public sealed class RuleTests
{
    private static readonly Lazy<Task<Dictionary<string, string>>> Keys = new(async () =>
    {
        var (issuer, keys) = (await TestCluster.SharedAsync(), new Dictionary<string, string>());
        foreach (var caller in WhoMayCall.Callers)
            keys[caller] = caller is WhoMayCall.NoKey ? null : await issuer.CreateApiKeyAsync(caller);
        return keys;
    });

    public static TheoryData<string> Routes => [.. WhoMayCall.Routes.Keys];

    public static TheoryData<string> Fields => [.. WhoMayCall.Fields.Keys];

    [Fact]
    public async Task Every_route_and_field_has_a_rule()
    {
        var issuer = await TestCluster.SharedAsync();

        Assert.Empty(RoutesWithoutRule(RoutesOf(issuer)));
        Assert.Empty(await FieldsWithoutRuleAsync(issuer));
    }

    [Fact]
    public async Task A_route_with_no_rule_is_found_and_is_closed_even_to_an_admin()
    {
        var issuer = await TestCluster.SharedAsync();
        var forgotten = new RouteEndpoint(_ => Task.CompletedTask, RoutePatternFactory.Parse("/forgotten"), 0, null, null);
        var context = new DefaultHttpContext { RequestServices = issuer.Services, Request = { Headers = { Authorization = $"Bearer {TestIssuer.AdminKey}" } } };
        context.SetEndpoint(forgotten);

        await ActivatorUtilities.CreateInstance<Gate>(issuer.Services, forgotten.RequestDelegate).InvokeAsync(context);

        Assert.Equal(403, context.Response.StatusCode);
        Assert.Equal(["POST /forgotten"], RoutesWithoutRule([.. RoutesOf(issuer), forgotten]));
    }

    [Fact]
    public async Task A_field_with_no_rule_is_found_and_is_closed_even_to_an_admin()
    {
        await using var issuer = await TestIssuer.StartAsync(new()
        {
            Services = services => services.AddGraphQL()
                .AddType(new ObjectType(type => type.Name("Forgotten").Field("secret").Type<StringType>().Resolve("told")))
                .AddTypeExtension(new ObjectTypeExtension(query => query.Name("Query").Field("forgotten").Type("Forgotten").Resolve(new object()))),
        });

        Assert.Equal(["Forgotten.secret", "Query.forgotten"], (await FieldsWithoutRuleAsync(issuer)).Order());
        Assert.Equal([Answers.NotAuthorized], (await issuer.TryGraphQLAsync("{ forgotten { secret } }")).ErrorCodes());
    }

    [Fact]
    public async Task The_table_names_every_route_and_root_field()
    {
        var issuer = await TestCluster.SharedAsync();
        var roots = (await TypesOfAsync(issuer)).Where(IsRoot).SelectMany(type => Own(type).Select(field => $"{type.Name.ToLowerInvariant()} {field.Name}"));

        // Pages take cookies, not keys, and have tables of their own.
        Assert.Empty(RoutesOf(issuer).Where(route => route.Metadata.GetMetadata<PageActionDescriptor>() is null).SelectMany(Names).Except(WhoMayCall.Routes.Keys));
        Assert.Empty(WhoMayCall.Routes.Keys.Except(RoutesOf(issuer).SelectMany(Names)));
        Assert.Empty(roots.Except(WhoMayCall.Fields.Keys.Select(call => call.Split('(', '{')[0].Trim())));
    }

    [Theory]
    [MemberData(nameof(Routes))]
    public async Task A_route_admits_only_those_that_the_table_names(string route)
    {
        var (issuer, parts, admitted) = (await TestCluster.SharedAsync(), route.Split(' '), new List<string>());
        foreach (var (caller, key) in await Keys.Value)
        {
            var reply = await issuer.SendAsync(parts[0], string.Concat(parts[1].Where(c => c is not ('{' or '}' or '*'))), parts[0] is "GET" ? null : "{}", bearer: key);
            Assert.InRange(reply.Status, 200, 499);
            // A wallet's missing token is the protocol's own 401, and no problem document.
            if (reply.Status is 401 or 403 && reply.Headers.GetValueOrDefault("Content-Type") is "application/problem+json")
                Assert.Equal(key is null ? 401 : 403, reply.Status);
            else
                admitted.Add(caller);
        }

        Assert.Equal(WhoMayCall.Routes[route].Split(' ').Order(), admitted.Order());
    }

    [Theory]
    [MemberData(nameof(Fields))]
    public async Task A_root_field_admits_only_those_that_the_table_names(string call)
    {
        var (issuer, parts, admitted) = (await TestCluster.SharedAsync(), call.Split(' ', 2), new List<string>());
        foreach (var (caller, key) in await Keys.Value)
        {
            var query = $"{parts[0]} {{ {parts[1]} {(parts[1] is "deliveryChannels" ? "" : "{ __typename }")} }}";
            var reply = await (parts[0] is "subscription" ? EventStream.FirstAsync(issuer, query, key) : issuer.TryGraphQLAsync(query, key: key));
            if (key is null)
                Assert.Equal(401, reply.Status);
            else if (reply.Ok()["errors"] is null)
                admitted.Add(caller);
            else
                Assert.Equal([Answers.NotAuthorized], reply.ErrorCodes());
        }

        Assert.Equal(WhoMayCall.Fields[call].Split(' ').Order(), admitted.Order());
    }

    private static IEnumerable<RouteEndpoint> RoutesOf(TestIssuer issuer) => issuer.Service<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>();

    private static IEnumerable<string> Names(RouteEndpoint route) =>
        (route.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["POST"]).Select(method =>
            $"{method} /{string.Join('/', route.RoutePattern.PathSegments.Select(segment => string.Concat(segment.Parts.Select(Spell))))}");

    private static string Spell(RoutePatternPart part) => part switch
    {
        RoutePatternParameterPart parameter => $"{{{parameter.Name}}}",
        RoutePatternSeparatorPart separator => separator.Content,
        _ => ((RoutePatternLiteralPart)part).Content,
    };

    private static IEnumerable<string> RoutesWithoutRule(IEnumerable<RouteEndpoint> routes) => routes.Where(route => route.Metadata.GetMetadata<AccessRule>() is null).SelectMany(Names);

    private static async Task<IEnumerable<ObjectType>> TypesOfAsync(TestIssuer issuer) =>
        (await issuer.Services.GetRequestExecutorAsync()).Schema.Types.OfType<ObjectType>().Where(type => !type.Name.StartsWith("__", StringComparison.Ordinal));

    private static async Task<IEnumerable<string>> FieldsWithoutRuleAsync(TestIssuer issuer) =>
        from type in await TypesOfAsync(issuer)
        where !IsWrapper(type) && (IsRoot(type) || !type.Directives.ContainsDirective("authorize"))
        from field in Own(type)
        where !field.Directives.ContainsDirective("authorize")
        select $"{type.Name}.{field.Name}";

    private static IEnumerable<ObjectField> Own(ObjectType type) => type.Fields.Where(field => !field.IsIntrospectionField);

    private static bool IsRoot(ObjectType type) => type.Name is "Query" or "Mutation" or "Subscription";

    // These only carry the answer of the field that returns them, under that field's rule.
    private static bool IsWrapper(ObjectType type) =>
        type.Name is "PageInfo" or "PageCursor" || type.IsImplementing("Error") || ((string[])["Connection", "Edge", "Payload"]).Any(end => type.Name.EndsWith(end, StringComparison.Ordinal));
}
