using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator)]
internal sealed class SlipsPage : ConsolePage
{
    private const string Slip = "uri txCode expiresAt credentialType subjectId subjectName subjectLanguage recordKey";

    [BindProperty(SupportsGet = true)]
    public string? Type { get; set; }

    public Node Types { get; private set; }

    public IReadOnlyList<Node> Slips { get; private set; } = [];

    public async Task OnGetAsync(Guid? offer, Guid? person, string? after)
    {
        Types = (await QueryAsync($"{{ {Selections.Types} }}"))["credentialTypes"];
        if (offer is not null)
        {
            Data = await FindAsync("offer", "offer", $$"""query($offer: ID!) { offer(id: $offer) { {{Slip}} } }""", new { offer });
        }
        else if (person is not null || Type is not null)
        {
            // Twelve printed pages of four.
            Data = (await QueryAsync(
                $$"""query($person: ID, $type: String, $after: String) { offers(state: PENDING, pseudonym: $person, credentialType: $type, first: 48, after: $after) { nodes { {{Slip}} } {{Selections.More}} } }""",
                new { person, Type, after }))["offers"];
        }

        Slips = [.. (offer is null ? Data.Items : [Data]).Where(slip => slip["uri"].Exists)];
    }
}
