using System.Security.Claims;
using HotChocolate.CostAnalysis.Types;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.Commands;
using Issuant.Application.Types;
using Issuant.Application.Types.Files;
using Issuant.Domain.Records;

namespace Issuant.Api.Types;

[Operators]
internal sealed record DefineCredentialTypePayload(
    [property: GraphQLDescription("The file's type, or the first of several.")] CredentialTypeNode? CredentialType,
    [property: GraphQLDescription("All the file's types."), ListSize(AssumedSize = TypeFile.MaxTypes)] IReadOnlyList<CredentialTypeNode>? CredentialTypes,
    [property: GraphQLDescription("What the types will do that their author may not expect."), ListSize(AssumedSize = 10)] IReadOnlyList<string>? Notes);

[ExtendObjectType(OperationTypeNames.Mutation)]
internal static class TypeMutations
{
    [Operators]
    [GraphQLDescription("Adds the types in a file, or a version of each, all or none. The same definition again adds nothing, and issued credentials stay as they are.")]
    public static Task<FieldResult<DefineCredentialTypePayload, InvalidInputError, NotFoundError, RuleError>> DefineCredentialTypeAsync(
        [GraphQLDescription("A type file's text: JSON or Odoo XML. Auditors see it and it is never erased, so name no person.")] string source,
        ClaimsPrincipal caller,
        CommandBus bus,
        CancellationToken cancellation) =>
        bus.SendAsync(new DefineTypes(source) { By = caller.Actor() }, cancellation)
            .AnswerAsync(defined => new DefineCredentialTypePayload(new(defined.Types[0]), [.. defined.Types.Select(type => new CredentialTypeNode(type))], defined.Notes));

    [Operators]
    [UseMutationConvention(PayloadFieldName = "sourceModel")]
    [GraphQLDescription("Describes a model. Once it has records, its key and its person cannot change.")]
    public static Task<FieldResult<SourceModelNode, InvalidInputError, NotFoundError, RuleError>> DefineSourceModelAsync(
        [GraphQLDescription("A model file's JSON.")] string source, ClaimsPrincipal caller, CommandBus bus, CancellationToken cancellation)
    {
        var model = ModelFile.Read(source);
        var defined = model.Refusal is null ? bus.SendAsync(new DefineModel(model.Value) { By = caller.Actor() }, cancellation) : Task.FromResult<Outcome<SourceModel>>(model);
        return defined.AnswerAsync(described => new SourceModelNode(described));
    }
}
