using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class SigningKeysPage : ConsolePage
{
    /// <summary>Counting reads every credential, so it waits to be asked for.</summary>
    [BindProperty(SupportsGet = true)]
    public bool Count { get; set; }

    public async Task OnGetAsync(string? after) => Data = (await QueryAsync(
        $$"""query($after: String, $count: Boolean!) { signingKeys(after: $after) { nodes { id kid algorithm state createdAt liveCredentials @include(if: $count) } {{Selections.More}} } }""",
        new { after, Count }))["signingKeys"];

    public async Task<IActionResult> OnPostRotateAsync(bool confirmed)
    {
        await OnGetAsync(null);
        return Require(confirmed, Unconfirmed) && await CommandAsync("rotateSigningKey", null) is not null ? GoTo("signing-keys?done=rotate") : Page();
    }

    public async Task<IActionResult> OnPostCompromisedAsync(Guid key, bool confirmed)
    {
        await OnGetAsync(null);
        return Require(confirmed, Unconfirmed) && await CommandAsync("declareKeyCompromised", new { signingKeyId = key }, "batch { id }") is { } declared
            ? GoTo($"batches/{declared["batch"]["id"]}")
            : Page();
    }
}
