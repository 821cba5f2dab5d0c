using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

[StaffPage(Role.Operator)]
internal sealed class TypeEditorPage : ConsolePage
{
    private const string StarterModel = "spp.entitlement";

    private const string StarterType = $$"""
        {
          "code": "VoucherCredential",
          "sourceModel": "{{StarterModel}}",
          "validityDays": 90,
          "eligibleWhen": ".state == \"approved\"",
          "mapping": [
            "{",
            "  voucher: .code,",
            "  amount: .initial_amount,",
            "  name: .partner_id.name",
            "}"
          ],
          "alwaysDisclosed": ["voucher"],
          "selectivelyDisclosable": ["amount", "name"],
          "display": [{
            "name": "Voucher",
            "backgroundColor": "#0b5c55",
            "claims": { "voucher": "Voucher", "amount": "Amount", "name": "Name" }
          }]
        }
        """;

    private const string StarterRecord = """
        { "code": "SAMPLE-1", "state": "approved",
          "initial_amount": 500, "currency_id": { "name": "PHP" },
          "valid_until": "2099-12-31",
          "partner_id": { "id": "sample", "name": "Sample Person" } }
        """;

    [BindProperty]
    public string? Source { get; set; }

    [BindProperty]
    public string? Sample { get; set; }

    public string? PreviewError { get; private set; }

    public Node Saved { get; private set; }

    public async Task OnGetAsync(string? code)
    {
        var type = code is null ? default : await FindAsync("credentialType", "type", "query($code: String!) { credentialType(code: $code) { source sourceModel } }", new { code });
        (Source, Sample) = (type["source"].Text ?? StarterType, type["sourceModel"].Text is null or StarterModel ? StarterRecord : null);
        await OnPostAsync();
    }

    public async Task OnPostAsync()
    {
        if (Source is null || Sample?.Trim() is not { } sample)
            return;

        (var answer, PreviewError) = await TryQueryAsync(
            $$"""query($source: String, $key: String, $record: String) { previewCredential(source: $source, recordKey: $key, record: $record) { {{Selections.Preview}} } }""",
            new { Source, key = sample is ['{', ..] ? null : sample, record = sample is ['{', ..] ? sample : null });
        Data = answer["previewCredential"];
    }

    public async Task OnPostSaveAsync()
    {
        Saved = await CommandAsync("defineCredentialType", new { source = Source?.Replace("\r\n", "\n", StringComparison.Ordinal) ?? "" }, "credentialTypes { code version } notes") ?? default;
        await OnPostAsync();
    }
}
