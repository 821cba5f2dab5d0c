using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Application.Connectors.Passes;

/// <summary>
/// Reads every row of a model. Only this finds what leaves no date behind, such as a merge or a deletion.
/// </summary>
internal sealed class ModelSweep(
    OdooClient odoo, RowReader reader, RowWriter writer, RowStore store, MissingRows missing)
{
    public async Task RunAsync(Pass pass, FollowedModel model, PollTimer polls, CancellationToken cancellation)
    {
        await ReadAllAsync(pass, model, polls, cancellation);
        await foreach (var known in store.AllAsync(model.Name, OdooClient.IdsPerCall, cancellation))
        {
            var found = await odoo.FindAsync(model.Root.Model, known.Select(row => row.Id), ["id"], cancellation);
            var present = found.Select(OdooClient.IdOf).ToHashSet();
            await missing.ExplainAsync(pass, model, known.FindAll(row => !present.Contains(row.Id)), cancellation);
            await polls.PollIfDueAsync();
        }
    }

    private async Task ReadAllAsync(Pass pass, FollowedModel model, PollTimer polls, CancellationToken cancellation)
    {
        var page = await reader.PageAsync(model.Root, after: 0, cancellation);
        while (page.Length == RowReader.PageSize)
        {
            var last = page[^1].Id;

            // A page that was read before a poll must not be stored after it: it would undo a payment.
            if (polls.IsDue)
            {
                await writer.WriteAsync(pass, model, page, cancellation);
                await polls.PollIfDueAsync();
                page = await reader.PageAsync(model.Root, last, cancellation);
                continue;
            }

            var next = reader.PageAsync(model.Root, last, cancellation);
            await Task.WhenAll(writer.WriteAsync(pass, model, page, cancellation), next);
            page = await next;
        }

        await writer.WriteAsync(pass, model, page, cancellation);
    }
}
