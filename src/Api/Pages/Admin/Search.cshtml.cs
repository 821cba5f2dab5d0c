using Issuant.Api.ConsolePages;
using Issuant.Application.Catalogues;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

internal sealed record Hit(string Section, Node Id, string Name, string Kind);

/// <summary>Searches by POST, so that a person's id is in no address, history or proxy's log.</summary>
[StaffPage(Role.Operator, Role.Auditor)]
internal sealed class SearchPage(CatalogueCache catalogues) : ConsolePage
{
    public const int MaxLength = 256;

    public string? Query { get; private set; }

    public List<Hit> Hits { get; } = [];

    public IActionResult OnGet() => Page();

    public async Task OnPostAsync([FromForm] string? query)
    {
        if (string.IsNullOrWhiteSpace(query) || !Require(query.Length <= MaxLength, $"A search may be at most {MaxLength} characters."))
            return;

        Query = query.Trim();
        if (Guid.TryParse(Query, out var id))
            await FindByIdAsync(id);
        if (IsOperator)
            await FindPersonalAsync();
    }

    private async Task FindByIdAsync(Guid id)
    {
        var found = await QueryAsync("query($id: ID!) { credentials: credential(id: $id) { id } offers: offer(id: $id) { id } records: record(id: $id) { id } people: walletByPseudonym(pseudonym: $id) { id: pseudonym } }", new { id });
        (string Section, string Kind)[] kinds = [("credentials", "Credential"), ("offers", "Offer"), ("records", "Record"), ("people", "Person")];
        Hits.AddRange(kinds.Where(kind => found[kind.Section].Exists).Select(kind => new Hit(kind.Section, found[kind.Section]["id"], $"{id}", kind.Kind)));
    }

    private async Task FindPersonalAsync()
    {
        var found = await QueryAsync(
            $$"""query($query: String!) { people(search: $query) { nodes { pseudonym subjectId name } } sourceModels(first: 100) { nodes { name } } {{Selections.Types}} }""", new { Query });
        Hits.AddRange(found["people"].Items.Select(person => new Hit("people", person["pseudonym"], person["name"].Text ?? $"{person["subjectId"]}", $"Person, with the id {person["subjectId"]}")));

        var described = found["sourceModels"].Items.Select(model => model["name"].Text);
        var used = found["credentialTypes"].Items.Select(type => catalogues.Latest.Resolve($"{type["sourceModel"]}"));
        foreach (var model in described.Union(used))
        {
            var records = await QueryAsync("query($model: String, $query: String) { records(model: $model, recordKey: $query, first: 1) { nodes { id key } } }", new { model, Query });
            Hits.AddRange(records["records"].Items.Select(record => new Hit("records", record["id"], $"{record["key"]}", $"Record of {model}")));
        }
    }
}
