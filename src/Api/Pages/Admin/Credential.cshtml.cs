using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class CredentialPage : ConsolePage
{
    public async Task OnGetAsync(Guid id, string? after) => Data = await FindAsync("credential", "credential", $$"""
        query($id: ID!, $asOf: DateTime, $after: String, $personal: Boolean!) {
          credential(id: $id, asOf: $asOf) {
            id state credentialType issuedAt notBefore expiresAt copies cause walletReport
            claims @include(if: $personal) {{Selections.Owner}}
            history(after: $after) { {{Selections.Events}} }
            provenance {
              recordId recordVersion recordStoredAt recordStoredBy actor
              typeVersion { number definedAt definedBy }
              signingKey { id algorithm state }
              offer { id createdAt createdBy }
            }
          }
        }
        """, new { id, asOf = AsOfTime, after });
}
