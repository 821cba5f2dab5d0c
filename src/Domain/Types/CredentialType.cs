using System.Collections.Immutable;

namespace Issuant.Domain.Types;

internal sealed record TypeVersion(int Number, TypeDefinition Definition, Stamp Defined)
{
    public string Code => Definition.Code;
}

internal sealed record CredentialType(ImmutableList<TypeVersion> Versions, Stamp? Retired = null)
{
    public TypeVersion Current => Versions[^1];

    public string Code => Current.Code;

    public TypeVersion Version(int number) => Versions[number - 1];
}
