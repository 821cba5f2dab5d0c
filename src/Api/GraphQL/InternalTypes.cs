using System.Diagnostics.CodeAnalysis;
using HotChocolate.Internal;
using HotChocolate.Types.Descriptors;

namespace Issuant.Api.GraphQL;

/// <summary>HotChocolate infers schema types from public classes only. This does the same for our internal ones.</summary>
internal sealed class InternalTypes(ITypeInspector inspector) : TypeDiscoveryHandler
{
    public override bool TryInferType(TypeReference typeReference, TypeDiscoveryInfo typeInfo, [NotNullWhen(true)] out TypeReference[]? schemaTypeRefs)
    {
        var type = typeInfo.RuntimeType;
        var schemaType = type.IsEnum ? typeof(EnumType<>) : typeInfo.Context is TypeContext.Input ? typeof(InputObjectType<>) : typeof(ObjectType<>);
        var ours = type is { IsPublic: false, IsAbstract: false } && type.Namespace?.StartsWith("Issuant.", StringComparison.Ordinal) is true;

        schemaTypeRefs = ours ? [inspector.GetTypeRef(schemaType.MakeGenericType(type), typeInfo.Context)] : null;
        return ours;
    }
}
