using HotChocolate.CostAnalysis.Types;
using Issuant.Api.GraphQL;
using Issuant.Api.Http;
using Issuant.Application.Catalogues;
using Issuant.Application.Types;

namespace Issuant.Api.Types;

[ExtendObjectType(OperationTypeNames.Query)]
internal static class TypeQueries
{
    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("Credential types, by code.")]
    public static IEnumerable<CredentialTypeNode> GetCredentialTypes(CatalogueCache catalogues) => catalogues.Latest.Types.Values.Select(type => new CredentialTypeNode(type));

    [OperatorsAndAuditors]
    [GraphQLDescription("One credential type. An unknown code is an error that names the nearest known one.")]
    public static CredentialTypeNode? GetCredentialType([GraphQLDescription(ScopeFilter.TypeHelp)] string code, CatalogueCache catalogues) =>
        catalogues.Latest.Types.TryGetValue(code, out var type) ? new(type) : throw Connections.Refuse("UNKNOWN_TYPE", catalogues.Latest.UnknownType(code).Message);

    [OperatorsAndAuditors]
    [UsePaging]
    [GraphQLDescription("The source models that have been described, by name.")]
    public static IEnumerable<SourceModelNode> GetSourceModels(CatalogueCache catalogues) => catalogues.Latest.Models.Values.Select(versions => new SourceModelNode(versions[^1].Model));

    [Operators]
    // It may start jq, so one request can ask for only a few.
    [Cost(GraphQLServices.MaxCost / 10)]
    [GraphQLDescription("The claims that a type would give for a record, or why it would give none. It stores nothing.")]
    public static async Task<PreviewNode?> GetPreviewCredentialAsync(
        [GraphQLDescription("A defined type's code. With source, it picks one of that file's types.")] string? credentialType,
        [GraphQLDescription("The text of a type file, which need not be defined.")] string? source,
        [GraphQLDescription("The registry's key of a stored record.")] string? recordKey,
        [GraphQLDescription("A record's JSON, in place of recordKey.")] string? record,
        Previewer previewer,
        CancellationToken cancellation)
    {
        var preview = await previewer.PreviewAsync(new(credentialType, source, recordKey, record), cancellation);
        return preview.Refusal is { } refusal ? throw Connections.Refuse(refusal.Code.Spelled(), refusal.Message) : new(preview.Value);
    }
}
