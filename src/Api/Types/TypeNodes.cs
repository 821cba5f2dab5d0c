using Issuant.Api.GraphQL;
using Issuant.Application;
using Issuant.Application.Types;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Api.Types;

[OperatorsAndAuditors]
[GraphQLName("CredentialType")]
[GraphQLDescription("How one kind of record becomes one kind of credential.")]
internal sealed class CredentialTypeNode(CredentialType type)
{
    [GraphQLDescription("Names the type, here and in a wallet's requests.")]
    public string Code => type.Code;

    [GraphQLDescription("What a wallet calls it, in its first language.")]
    public string Name => Current.Display is [var first, ..] ? first.Name : Code;

    [GraphQLDescription("The model of the records that it is made from.")]
    public string SourceModel => Current.SourceModel;

    [GraphQLDescription("The number of its current version, from 1.")]
    public int Version => type.Current.Number;

    [GraphQLDescription("How long its credentials last, at most.")]
    public int ValidityDays => Current.ValidityDays;

    [GraphQLDescription("ES256 or EdDSA.")]
    public string SigningAlgorithm => Current.SigningAlgorithm;

    [GraphQLDescription("Whether posting an eligible record brings an offer.")]
    public bool AutoOffer => Current.AutoOffer;

    [GraphQLDescription("Whether every offer needs a PIN.")]
    public bool RequirePin => Current.RequirePin;

    [GraphQLDescription("dc+sd-jwt or jwt_vc_json.")]
    public string Format => Current.Format;

    [GraphQLDescription("Whether a wallet must wait for a member of staff to approve each credential.")]
    public bool NeedsApproval => Current.NeedsApproval;

    [GraphQLDescription("Whether a wallet that uses DPoP may renew by itself.")]
    public bool AllowRefresh => Current.AllowRefresh;

    [GraphQLDescription("When it was retired, if it is.")]
    public DateTimeOffset? RetiredAt => type.Retired?.At;

    [GraphQLDescription("The current version as a JSON type file.")]
    public string Source => DefinitionFile.Write(Current);

    private TypeDefinition Current => type.Current.Definition;

    [GraphQLDescription("The type's URL, as its credentials name it.")]
    public string GetVct(PublicUrls urls) => urls.Vct(Code);

    [UsePaging]
    [GraphQLDescription("Its versions, oldest first.")]
    public IEnumerable<TypeVersionNode> GetVersions() => type.Versions.Select(version => new TypeVersionNode(version));
}

[OperatorsAndAuditors]
[GraphQLName("CredentialTypeVersion")]
[GraphQLDescription("One definition of a type. It never changes.")]
internal sealed class TypeVersionNode(TypeVersion version)
{
    [GraphQLDescription("From 1.")]
    public int Number => version.Number;

    [GraphQLDescription("When it was defined.")]
    public DateTimeOffset DefinedAt => version.Defined.At;

    [GraphQLDescription("Who defined it.")]
    public string DefinedBy => version.Defined.By;

    [GraphQLDescription("This version as a JSON type file.")]
    public string Source => DefinitionFile.Write(version.Definition);
}

[OperatorsAndAuditors]
[GraphQLName("SourceModel")]
[GraphQLDescription("How to read one kind of registry record.")]
internal sealed class SourceModelNode(SourceModel model)
{
    [GraphQLDescription("As in spp.entitlement.")]
    public string Name => model.Name;

    [GraphQLDescription("The field that identifies a record.")]
    public string Key => model.Key;

    [GraphQLDescription("The field that holds the person, or a dot if the record is the person.")]
    public string Person => model.Person;

    [GraphQLDescription("The model as a JSON model file.")]
    public string Source => DefinitionFile.Write(model);
}
