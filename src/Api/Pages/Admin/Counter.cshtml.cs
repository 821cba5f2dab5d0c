using Issuant.Api.Access;
using Issuant.Api.ConsolePages;
using Issuant.Api.Types;
using Issuant.Application.Catalogues;
using Issuant.Application.Presentations;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Types;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

/// <summary>GraphQL tells a verifier nothing, so this reads the types that the public metadata also lists.</summary>
[StaffPage(Role.Verifier)]
internal sealed class CounterPage(CatalogueCache catalogue, PresentationDesk desk) : ConsolePage
{
    // A retired type's credentials may still be live.
    public IReadOnlyList<CredentialType> Types { get; } =
        [.. catalogue.Latest.Types.Values.Where(PresentationDesk.CanAskFor).OrderBy(type => type.Retired is not null).ThenBy(NameOf, StringComparer.Ordinal)];

    public CredentialType Chosen { get; private set; } = null!;

    public static string NameOf(CredentialType type) => new CredentialTypeNode(type).Name;

    public IActionResult OnGet(string? type)
    {
        Chosen = Types.FirstOrDefault(known => type is null || known.Code == type) ?? throw new ProblemException(Problem.Missing("credential type"));
        return Page();
    }

    public async Task<IActionResult> OnPostAsync(string? type, string?[] claims)
    {
        var (request, refusal) = await desk.AskAsync(type ?? "", [.. claims.OfType<string>()], User.Actor(), HttpContext.RequestAborted);
        if (request is not null)
            return GoTo($"counter/{request.Id}");

        Refuse(refusal!.Message);
        return OnGet(type);
    }
}
