using Issuant.Api.ConsolePages;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

/// <summary>Every address under /admin that has no page of its own.</summary>
[StaffPage]
internal sealed class ElsewherePage : ConsolePage
{
    [FromRoute]
    public string? Rest { get; set; }

    public IActionResult OnGet() => (Rest is "denied" ? Problem.Forbidden : Problem.Missing("page")).ToResult();
}
