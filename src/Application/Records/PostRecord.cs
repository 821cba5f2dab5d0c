using System.Text.Json.Nodes;
using FluentValidation;
using Issuant.Application.Catalogues;
using Issuant.Application.Commands;
using Issuant.Application.Types;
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

internal sealed record PostedRecord(
    RecordResult Result,
    IReadOnlyList<Offer> OpenOffers,
    IReadOnlyList<DomainEvent> Events,
    IReadOnlyList<string> Warnings)
{
    public Guid? RecordId { get; init; }

    public bool ChangesPerson { get; init; }

    /// <summary>Set if the record disabled its person, or brought them back.</summary>
    public FollowPerson? PersonToFollow { get; init; }

    /// <summary>Whether it has an offer, now or later, that no message can bring to its person.</summary>
    public bool IsUnreachable { get; init; }

    public bool IsWithheld { get; init; }

    /// <summary>How many offers it would bring once it is allowed to.</summary>
    public int WithheldOffers { get; init; }

    /// <summary>Whether nothing was stored, because its <see cref="Restraint"/> forbids superseding.</summary>
    public bool WouldSupersede { get; init; }

    /// <summary>Whether nothing was stored, because its <see cref="Restraint"/> says that it is incomplete.</summary>
    public bool WouldOffer { get; init; }
}

internal sealed class PostRecordValidator : AbstractValidator<PostRecord>
{
    public PostRecordValidator() => RuleFor(command => command.Model).ModelName();
}

internal sealed class PostRecordHandler(CatalogueCache catalogues, RecordPoster poster, PublicUrls urls)
    : IHandler<PostRecord, PostedRecord>
{
    public async Task<Outcome<PostedRecord>> HandleAsync(PostRecord command, CancellationToken cancellation)
    {
        var read = RecordReader.Read(command.Body, catalogues.Latest.Model(command.Model), urls);
        if (read.Refusal is { } refusal)
            return refusal;

        return await poster.PostAsync(read.Value, command.By, BatchMode.Store, Restraint.None, cancellation);
    }
}
