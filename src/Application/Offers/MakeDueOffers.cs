using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Domain;
using Issuant.Domain.Records;

namespace Issuant.Application.Offers;

/// <summary>Makes a record's offers whose day has come. The result counts those made or scheduled.</summary>
internal sealed record MakeDueOffers(Guid RecordId) : Command<int>;

/// <summary>Does the same for the offers that a first pass withheld.</summary>
internal sealed record AllowOffers(Guid RecordId) : Command<int>;

internal sealed class MakeDueOffersHandler(Ledger ledger, Assessor assessor)
    : IHandler<MakeDueOffers, int>, IHandler<AllowOffers, int>
{
    private delegate IReadOnlyList<DomainEvent> Rule(RecordFile file, Judgement judgement, Guid offerId, Stamp stamp);

    public Task<Outcome<int>> HandleAsync(MakeDueOffers command, CancellationToken cancellation) =>
        DecideAsync(command.RecordId, command.By, DueOffers.OnTheDay, cancellation);

    public Task<Outcome<int>> HandleAsync(AllowOffers command, CancellationToken cancellation) =>
        DecideAsync(command.RecordId, command.By, DueOffers.Allow, cancellation);

    private Task<Outcome<int>> DecideAsync(Guid recordId, string by, Rule rule, CancellationToken cancellation) =>
        ledger.DecideAsync<int>(by, new Locator(RecordId: recordId), async (dossier, change) =>
        {
            if (dossier.Found is not { } found)
                return 0;

            foreach (var type in dossier.Catalogue.TypesOf(found.File.Record.Model))
            {
                var verdict = await assessor.VerdictToOfferAsync(dossier.Catalogue, type.Current, found, cancellation);
                var judgement = new Judgement(type, new Dictionary<int, Verdict> { [type.Current.Number] = verdict });
                change.Append(rule(found.File, judgement, change.NewId(), change.Stamp));
            }

            return change.Events.Count(DueOffers.BringsOffer);
        }, cancellation);
}
