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
    public Task<string?> GetSubjectIdAsync(PersonLoader people, CancellationToken cancellation) => OnFileAsync("id", people, cancellation);

    [Operators]
    [GraphQLDescription("The person's name on file today.")]
    public Task<string?> GetSubjectNameAsync(PersonLoader people, CancellationToken cancellation) => OnFileAsync("name", people, cancellation);

    [Operators]
    [GraphQLDescription("The person's language on file today, as in fr_FR.")]
    public Task<string?> GetSubjectLanguageAsync(PersonLoader people, CancellationToken cancellation) => OnFileAsync("lang", people, cancellation);

    [Operators]
    [GraphQLDescription("The registry's key of the record.")]
    public async Task<string?> GetRecordKeyAsync(PersonLoader people, RecordLoader records, CancellationToken cancellation) =>
        await people.LoadAsync(basis.PersonId, cancellation) is { } person
            ? RecordContent.Open(await records.LoadRequiredAsync(basis.RecordId, cancellation), person).Key
            : null;

    private async Task<string?> OnFileAsync(string field, PersonLoader people, CancellationToken cancellation) =>
        (await people.LoadAsync(basis.PersonId, cancellation))?.Profile()[field]?.ToString();
}
