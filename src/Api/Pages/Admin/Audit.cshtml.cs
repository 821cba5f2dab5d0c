using Issuant.Api.ConsolePages;
using Issuant.Application.Audit;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class AuditPage(AuditLog log) : ConsolePage
{
    [BindProperty(SupportsGet = true)]
    public string? Kind { get; set; }

    [BindProperty(SupportsGet = true)]
    public string? Actor { get; set; }

    [BindProperty(SupportsGet = true)]
    public Guid? Person { get; set; }

    public SignedCheckpoint? Checkpoint { get; private set; }

    public string LogKey => $"{log.VerifierKey}";

    public async Task OnGetAsync(string? after)
    {
        // The checkpoint and its key are public, and have routes in place of fields.
        Checkpoint = await log.LatestAsync(HttpContext.RequestAborted);
        Data = (await QueryAsync($$"""
            query($kinds: [String!], $actor: String, $person: ID, $to: DateTime, $after: String) {
              history(kinds: $kinds, actor: $actor, pseudonym: $person, to: $to, first: 25, after: $after) { nodes { sequence kind at actor actorName details } {{Selections.More}} }
            }
            """, new { kinds = Kind is null ? null : new[] { Kind }, Actor, Person, to = AsOfTime, after }))["history"];
    }
}
