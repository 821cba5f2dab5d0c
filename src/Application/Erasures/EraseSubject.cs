using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Records;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;
using Issuant.Domain.Erasures;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Erasures;

/// <summary>Ends all that a person has, and destroys their key and look-ups, in one commit.</summary>
internal sealed record EraseSubject(string SubjectId) : Command<Erased>;

internal sealed record Erased(int Records, int CredentialsRevoked, int OffersCancelled);

internal sealed class EraseSubjectValidator : AbstractValidator<EraseSubject>
{
    public EraseSubjectValidator() => RuleFor(command => command.SubjectId).RequiredText(RecordReader.MaxKeyLength);
}

internal sealed class EraseSubjectHandler(Ledger ledger, DossierReader reader, Database database, ServiceKeys keys) : IHandler<EraseSubject, Erased>
{
    public Task<Outcome<Erased>> HandleAsync(EraseSubject command, CancellationToken cancellation)
    {
        var lookup = keys.PersonLookup(command.SubjectId.Trim());
        return ledger.DecideAsync<Erased>(command.By, new Locator(PersonLookup: lookup), async (dossier, change) =>
        {
            if (dossier.Named is not { } person)
                return dossier.NamedIsErased ? Refusals.AlreadyErased : Refusal.NotFound("person");

            var ids = await database.Ledger.QueryAsync("select id from vault.records where person_id = $1", [person.Id], row => row.GetGuid(0), cancellation);
            OpenFile[] files = [.. (await Task.WhenAll(ids.Select(id => reader.ReadAsync(new Locator(RecordId: id))))).Select(read => read.Found).OfType<OpenFile>()];

            change.Append([.. files.SelectMany(found => RecordDecider.Withdraw(found.File, Cause.Erased, change.Stamp)), new PersonErased(person.Id, change.Stamp)]);
            change.Erasure = new(person.Id, lookup, files);
            return new Erased(files.Length, change.Events.OfType<CredentialRevoked>().Count(), change.Events.OfType<OfferCancelled>().Count());
        }, cancellation);
    }
}

internal static class Refusals
{
    public static readonly Refusal AlreadyErased = new(RefusalCode.Erased, "This person was erased. Their records are refused until an operator lifts that.");
}
