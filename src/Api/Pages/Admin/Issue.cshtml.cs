using Issuant.Api.ConsolePages;
using Issuant.Application.Catalogues;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

/// <summary>The wizard's first two steps. Its third is the offer's own page.</summary>
[StaffPage(Role.Operator)]
internal sealed class IssuePage(CatalogueCache catalogues) : ConsolePage
{
    [BindProperty(SupportsGet = true)]
    public string? Type { get; set; }

    [BindProperty(SupportsGet = true)]
    public string? Key { get; set; }

    public IReadOnlyList<Node> Types { get; private set; } = [];

    public Node StoredRecord { get; private set; }

    /// <summary>The type, once both it and the record are known.</summary>
    public Node Chosen { get; private set; }

    public bool Has(string list, params string[] states) => StoredRecord[list].Items.Any(item => item["credentialType"].Text == Type && item["state"].Is(states));

    /// <param name="model">With key, the link from a registry's own form.</param>
    public async Task<IActionResult> OnGetAsync(Guid? record, string? model)
    {
        Types = [.. (await QueryAsync($"{{ {Selections.Types} }}"))["credentialTypes"].Items.Where(type => !type["retiredAt"].Exists)];
        if (record is { } id)
            await PreviewAsync(id);
        else if (Key is not null)
            return await LocateAsync(model ?? Types.FirstOrDefault(type => type["code"].Text == Type)["sourceModel"].Text);
        return Page();
    }

    public Task<IActionResult> OnPostAsync() => OnGetAsync(null, null);

    public async Task<IActionResult> OnPostOfferAsync(Guid record, bool pin)
    {
        await OnGetAsync(record, null);
        return Require(Chosen.Exists, "Choose a credential type.")
            && await CommandAsync("createOffer", new { credentialType = Type, recordKey = Key, txCode = pin ? true : (bool?)null }, "offer { id }") is { } created
            ? GoTo($"offers/{created["offer"]["id"]}?wizard=true")
            : Page();
    }

    // From here on, addresses name the record by an id that says nothing about anyone.
    private async Task<IActionResult> LocateAsync(string? model)
    {
        if (!Require(model is not null, "Choose a credential type."))
            return Page();

        var found = await QueryAsync("query($model: String, $key: String) { records(model: $model, recordKey: $key, first: 1) { nodes { id withdrawn } } }", new { model, Key });
        if (found["records"].Items is [var record] && !record["withdrawn"].IsTrue)
            return GoTo($"issue{QueryString.Create("record", $"{record["id"]}").Add("type", Type ?? "")}");

        Refuse($"No record of {model} has that key. Check it, or have the registry send the record first.");
        return Page();
    }

    private async Task PreviewAsync(Guid id)
    {
        StoredRecord = await FindAsync(
            "record", "record", "query($id: ID!) { record(id: $id) { id key model fields credentials { nodes { state credentialType } } offers { nodes { state credentialType } } } }", new { id });
        Key = StoredRecord["key"].Text;
        var model = StoredRecord["model"].Text;
        Types = [.. Types.Where(type => catalogues.Latest.Resolve($"{type["sourceModel"]}") == model)];
        if (Types.Where(type => Type is null || type["code"].Text == Type).ToArray() is not [var only])
            return;

        Type = only["code"].Text;
        var (preview, error) = await TryQueryAsync($$"""query($type: String, $key: String) { previewCredential(credentialType: $type, recordKey: $key) { {{Selections.Preview}} } }""", new { Type, Key });
        if (Require(Key is not null, "This record's person was erased.") && Require(error is null, $"{error}"))
            (Chosen, Data) = (only, preview["previewCredential"]);
    }
}
