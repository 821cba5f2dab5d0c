using Issuant.Application.Records;
using Issuant.Domain.Records;

namespace Issuant.Api.GraphQL;

/// <summary>The fields that an offer and a credential both have from the record that they rest on.</summary>
internal abstract class BasedNode(Basis basis)
{
    [GraphQLDescription("The code of its credential type.")]
    public string CredentialType => basis.Type;

    [GraphQLDescription("The version of the type that it was made under.")]
    public int TypeVersion => basis.TypeVersion;

    [GraphQLDescription("A stable name for the person that says nothing about them.")]
    [GraphQLType<NonNullType<IdType>>]
    public string Pseudonym => basis.PersonId.ToString();

    [Operators]
    [GraphQLDescription("The registry's id of the person.")]
    public async Task<string?> GetSubjectIdAsync(PersonLoader people, CancellationToken cancellation) =>
        (await people.LoadAsync(basis.PersonId, cancellation))?.Profile()["id"]?.ToString();

    [Operators]
    [GraphQLDescription("The registry's key of the record.")]
    public async Task<string?> GetRecordKeyAsync(PersonLoader people, RecordLoader records, CancellationToken cancellation) =>
        await people.LoadAsync(basis.PersonId, cancellation) is { } person
            ? RecordContent.Open(await records.LoadRequiredAsync(basis.RecordId, cancellation), person).Key
            : null;
}
