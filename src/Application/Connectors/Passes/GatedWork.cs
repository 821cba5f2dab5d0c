using Issuant.Application.Commands;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Offers;
using Issuant.Domain;

namespace Issuant.Application.Connectors.Passes;

/// <summary>
/// Carries out the endings and first offers that are approved, by their small number or by an operator.
/// </summary>
internal sealed class GatedWork(GateStore gates, RowStore store, RowWriter writer, CommandBus bus)
{
    /// <summary>Each row is read again first, because the registry may have been mended while it waited.</summary>
    public async Task EndAsync(Pass pass, FollowedModel model, PollTimer polls, CancellationToken cancellation)
    {
        await foreach (var page in store.ApprovedToEndAsync(model.Name, RowReader.PageSize, cancellation))
        {
            await writer.ReadAgainAsync(pass, model, [.. page.Select(row => row.Id)], cancellation);
            await polls.PollIfDueAsync();
        }
    }

    /// <summary>Those of a model that cannot be read stay back, since their rows may have been paid.</summary>
    public async Task OfferAsync(Pass pass, PollTimer polls, CancellationToken cancellation)
    {
        string[] Readable() => [.. pass.Readable.Select(model => model.Name)];

        while (await gates.ApprovedOffersAsync(Readable(), RowReader.PageSize, cancellation) is [_, ..] page)
        {
            await pass.Turn.EnsureHeldAsync(cancellation);
            var made = await Task.WhenAll(page.Select(approved => AllowAsync(approved, cancellation)));
            var offers = page.Select(approved => approved.Lookup).Zip(made).ToDictionary();

            var rows = await store.FindAsync(offers.Keys, cancellation);
            await store.SaveAsync([.. rows.Select(row => row with { Withheld = null })], cancellation);
            foreach (var model in pass.Plan.Models)
            {
                var lookups = rows.Where(row => row.Model == model.Name).Select(store.LookupOf);
                pass.CountsOf(model).Offered += lookups.Sum(lookup => offers[lookup]);
            }

            await polls.PollIfDueAsync();
        }
    }

    private async Task<int> AllowAsync(ApprovedOffer approved, CancellationToken cancellation)
    {
        if (approved.RecordId is not { } recordId)
            return 0;

        return (await bus.SendAsync(new AllowOffers(recordId) { By = Actors.Connector }, cancellation)).Value;
    }
}
