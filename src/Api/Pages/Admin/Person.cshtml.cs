using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class PersonPage : ConsolePage
{
    public Node Records { get; private set; }

    public async Task OnGetAsync(Guid id, string? after)
    {
        Data = await FindAsync("walletByPseudonym", "person", $$"""
            query($id: ID!, $asOf: DateTime, $personal: Boolean!) {
              walletByPseudonym(pseudonym: $id, asOf: $asOf) {
                pseudonym subjectId @include(if: $personal) name @include(if: $personal)
                credentials(first: 100) { {{Selections.Credentials}} }
                offers(first: 100) { {{Selections.Offers}} }
              }
            }
            """, new { id, asOf = AsOfTime });
        Records = (await QueryAsync(
            $$"""query($id: ID!, $after: String, $personal: Boolean!) { records(pseudonym: $id, after: $after) { nodes { id model storedAt withdrawn key @include(if: $personal) } {{Selections.More}} } }""",
            new { id, after }))["records"];
    }
}
