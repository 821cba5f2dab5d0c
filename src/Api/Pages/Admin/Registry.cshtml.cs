using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class RegistryPage : ConsolePage
{
    /// <summary>Each list of rows, with the field that counts it.</summary>
    public static readonly (string State, string Title, string Count)[] Lists =
    [
        ("REFUSED", "Refused", "refusedRows"),
        ("WARNED", "With a warning", "warnedRows"),
        ("HIDDEN", "Hidden", "hiddenRows"),
        ("DELETED", "Deletions that wait", "waitingDeletions"),
        ("SUPERSEDING", "Changes that wait", "waitingSupersessions"),
    ];

    private const string Query = $$"""
        query($personal: Boolean!, $state: RegistryRowState!, $after: String) {
          registry {
            url database protocol pollSeconds lagSeconds sweptAt reading otherDatabase
            waitingOffers waitingDeletions waitingSupersessions refusedRows hiddenRows warnedRows
            lastPass { endedAt notes problems { message } }
            lastBusyPass { endedAt sweep models { model new changed unchanged refused hidden deleted offered revoked } }
            offerGroups @include(if: $personal) { id model program cycle offers passedOver }
          }
          registryRows(state: $state, first: 25, after: $after) @include(if: $personal) {
            nodes { model rowId recordKey problem }
            {{Selections.More}}
          }
        }
        """;

    /// <summary>The list that is shown.</summary>
    public string State { get; private set; } = Lists[0].State;

    public static string Duration(long seconds) => seconds switch
    {
        < 120 => $"{seconds} s",
        < 2 * 60 * 60 => $"{seconds / 60} min",
        < 2 * 24 * 60 * 60 => $"{seconds / (60 * 60)} h",
        _ => $"{seconds / (24 * 60 * 60)} days",
    };

    public async Task OnGetAsync(string? rows, string? after)
    {
        State = Lists.Any(list => list.State == rows) ? rows! : State;
        Data = await QueryAsync(Query, new { State, after });
    }

    public Task<IActionResult> OnPostReadAsync(bool full) => SendAsync("readRegistry", new { full }, "read-registry");

    public Task<IActionResult> OnPostOffersAsync(string[] groupIds, bool none)
    {
        if (!Require(none || groupIds is not [], "Tick the programmes and cycles whose offers may go."))
            return RefusedAsync();

        return SendAsync("approveRegistryOffers", new { groupIds = none ? [] : groupIds }, "approve-registry");
    }

    public Task<IActionResult> OnPostEndingsAsync(int count, bool confirmed) => Require(confirmed, Unconfirmed)
        ? SendAsync("approveRegistryEndings", new { count }, "approve-registry")
        : RefusedAsync();

    public Task<IActionResult> OnPostDatabaseAsync(bool confirmed) => Require(confirmed, Unconfirmed)
        ? SendAsync("acceptRegistryDatabase", null, "approve-registry")
        : RefusedAsync();

    private async Task<IActionResult> SendAsync(string mutation, object? input, string done) =>
        await CommandAsync(mutation, input) is null ? await RefusedAsync() : GoTo($"registry?done={done}");

    private async Task<IActionResult> RefusedAsync()
    {
        await OnGetAsync(null, null);
        return Page();
    }
}
