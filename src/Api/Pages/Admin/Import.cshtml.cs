using System.Text.Json;
using Issuant.Api.Access;
using Issuant.Api.ConsolePages;
using Issuant.Api.Limits;
using Issuant.Api.Records;
using Issuant.Application;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Records;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.RateLimiting;

namespace Issuant.Api.Pages.Admin;

/// <summary>The browser keeps the file, and sends it once to preview and once to import, so either may reach any node.</summary>
[StaffPage(Role.Registry)]
[EnableRateLimiting(LimitServices.Uploads)]
[RequestSizeLimit(MaxBytes + (64 * 1024))]
internal sealed class ImportPage(CatalogueCache catalogues, CommandBus bus, StaffSessions sessions, PublicUrls urls) : ConsolePage
{
    public const int MaxBytes = 50 << 20;

    public IEnumerable<string> Models => catalogues.Latest.Models.Keys.Union(catalogues.Latest.Types.Values.Select(type => type.Current.Definition.SourceModel)).OrderBy(name => name is not "spp.entitlement");

    public IActionResult OnGet() => Page();

    public async Task<IActionResult> OnPostAsync(ImportForm form)
    {
        if (form is not { File: { } file, Model: { } model } || !Models.Contains(model))
        {
            Refuse("Choose a file, and what its records are.");
            return Page();
        }

        var (run, cancellation) = (new ImportRun(), HttpContext.RequestAborted);
        var batches = new Import.Batches((mode, records, stop) => PostAsync(model, mode, records, stop));
        var running = Task.Run(() => run.RunAsync(file, form.Settings, BatchEndpoints.Description(model, catalogues, urls), batches, cancellation), CancellationToken.None);

        Response.ContentType = "application/jsonl";
        Response.Headers["X-Accel-Buffering"] = "no";
        try
        {
            await foreach (var line in run.Lines)
                await Response.WriteAsync($"{JsonSerializer.Serialize(line)}\n", cancellation);
        }
        finally
        {
            await running;
        }

        return new EmptyResult();
    }

    private async Task<IReadOnlyList<RowResult>> PostAsync(string model, BatchMode mode, IReadOnlyList<byte[]> records, CancellationToken cancellation)
    {
        if (!await sessions.StillHoldsAsync(User))
            throw new StartupException("Your key was revoked.");

        var outcome = await bus.SendAsync(new PostBatch(model, [.. records.Select(json => Formats.JsonText.ParseObject(json))], mode) { By = User.Actor() }, cancellation);
        return outcome.Refusal is { } refusal ? throw new StartupException(refusal.Message) : [.. outcome.Value.Select(BatchEndpoints.ResultOf)];
    }
}
