using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class RecordPage : ConsolePage
{
    public async Task OnGetAsync(Guid id, string? after) => Data = await FindAsync("record", "record", $$"""
        query($id: ID!, $asOf: DateTime, $after: String, $personal: Boolean!) {
          record(id: $id, asOf: $asOf) {
            id model version withdrawn pseudonym key @include(if: $personal) fields @include(if: $personal)
            offerDueAt withheldTypes
            credentials(first: 100) { {{Selections.Credentials}} }
            offers(first: 100) { {{Selections.Offers}} }
            history(after: $after) { {{Selections.Events}} }
          }
        }
        """, new { id, asOf = AsOfTime, after });
}
