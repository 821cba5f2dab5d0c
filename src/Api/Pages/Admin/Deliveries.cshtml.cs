using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class DeliveriesPage : ConsolePage
{
    public async Task OnGetAsync(string? state, string? after) => Data = await QueryAsync($$"""
        query($state: DeliveryState, $after: String, $personal: Boolean!) {
          deliveryChannels
          deliveries(state: $state, first: 25, after: $after) {
            nodes { {{Selections.Delivery}} offer { id state {{Selections.Owner}} } credential { id {{Selections.Owner}} } }
            {{Selections.More}}
          }
        }
        """, new { state, after });
}
