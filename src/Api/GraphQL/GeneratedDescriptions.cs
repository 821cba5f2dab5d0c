using HotChocolate.Configuration;
using HotChocolate.Types.Descriptors.Configurations;

namespace Issuant.Api.GraphQL;

/// <summary>Describes the inputs, payloads and error unions that the mutation conventions make.</summary>
internal sealed class GeneratedDescriptions : TypeInterceptor
{
    public override void OnBeforeCompleteType(ITypeCompletionContext completionContext, TypeSystemConfiguration configuration)
    {
        switch (configuration)
        {
            case InputObjectTypeConfiguration when MutationOf(configuration, "Input") is { } mutation:
                configuration.Description ??= $"What {mutation} takes.";
                break;
            case UnionTypeConfiguration when MutationOf(configuration, "Error") is { } mutation:
                configuration.Description ??= $"Why {mutation} was refused.";
                break;
            case ObjectTypeConfiguration payload when MutationOf(configuration, "Payload") is { } mutation:
                payload.Description ??= $"What {mutation} gives.";
                foreach (var field in payload.Fields)
                    field.Description ??= field.Name is "errors" ? "Null unless it was refused." : "As the command left it. Null if it was refused.";
                break;
            case ObjectTypeConfiguration { Name: OperationTypeNames.Mutation } mutations:
                foreach (var input in mutations.Fields.SelectMany(field => field.Arguments).Where(argument => argument.Name is "input"))
                    input.Description ??= "The command's details.";
                break;
        }
    }

    private static string? MutationOf(TypeSystemConfiguration type, string suffix) =>
        type.Name.Length > suffix.Length && type.Name.EndsWith(suffix, StringComparison.Ordinal) ? char.ToLowerInvariant(type.Name[0]) + type.Name[1..^suffix.Length] : null;
}
