using System.Text.Json.Nodes;
using FluentValidation;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Offers;

namespace Issuant.Application.Records;

internal sealed record PostRecord(string Model, JsonObject Body) : Command<PostedRecord>;

internal enum RecordResult
{
    New,
    Changed,
    Unchanged,

    /// <summary>Its <c>write_date</c> is before the stored one's, so it was ignored.</summary>
    Stale,
}

/// <param name="Warnings">Why a type that would have been offered was not.</param>
internal sealed record PostedRecord(RecordResult Result, IReadOnlyList<Offer> OpenOffers, IReadOnlyList<DomainEvent> Events, IReadOnlyList<string> Warnings);

internal sealed class PostRecordValidator : AbstractValidator<PostRecord>
{
    public PostRecordValidator() => RuleFor(command => command.Model).ModelName();
}

internal sealed class PostRecordHandler(Ledger ledger, CatalogueCache catalogues, RecordUpsert upsert, ServiceKeys keys, PublicUrls urls)
    : IHandler<PostRecord, PostedRecord>
{
    public async Task<Outcome<PostedRecord>> HandleAsync(PostRecord command, CancellationToken cancellation)
    {
        var read = RecordReader.Read(command.Body, catalogues.Latest.Model(command.Model), urls);
        if (read.Refusal is { } refusal)
            return refusal;

        var incoming = read.Value;
        var locator = new Locator(RecordLookup: keys.RecordLookup(command.Model, incoming.Key), PersonLookup: keys.PersonLookup(incoming.PersonId));
        return await ledger.DecideAsync(command.By, locator, (_, change) => upsert.DecideAsync(incoming, locator, change, cancellation), cancellation);
    }
}
