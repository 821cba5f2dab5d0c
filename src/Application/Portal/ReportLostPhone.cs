using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Domain;
using Issuant.Domain.Portal;
using Issuant.Domain.Revocations;

namespace Issuant.Application.Portal;

/// <summary>The result is how many credentials it revoked. It is safe to repeat, as a person does after a fault half-way.</summary>
internal sealed record ReportLostPhone(Guid PersonId, Guid SessionId, bool NumberLost) : Command<int>;

/// <summary>The person has their number on a new SIM card. The result says whether it had been blocked.</summary>
internal sealed record RegainNumber(Guid PersonId) : Command<bool>;

internal sealed class PhoneHandler(Ledger ledger, Holdings holdings, PortalSessions sessions, Contacts contacts) : IHandler<ReportLostPhone, int>, IHandler<RegainNumber, bool>
{
    // Messages stop first and sessions end second, so that whoever has the phone cannot get at anything made afterwards.
    public async Task<Outcome<int>> HandleAsync(ReportLostPhone command, CancellationToken cancellation)
    {
        var noted = await OnPersonAsync(command.By, command.PersonId, (person, change) =>
        {
            change.Append(new PhoneReportedLost(person.Id, command.NumberLost, change.Stamp));
            Keep(LostContacts.AfterLoss(person.Profile(), command.NumberLost), person, change);
        }, cancellation);
        if (noted.Refusal is { } refusal)
            return refusal;

        await sessions.EndOthersAsync(command.PersonId, command.SessionId, cancellation);
        var revoked = await Task.WhenAll((await holdings.RecordIdsAsync(command.PersonId, cancellation)).Select(id =>
            ledger.DecideAsync<int>(command.By, new Locator(RecordId: id), (dossier, change) =>
            {
                change.Append(dossier.Found is { } found ? PersonDecider.LosePhone(found.File, change.Stamp) : []);
                return change.Events.OfType<CredentialRevoked>().Count();
            }, cancellation)));
        return revoked.Sum(outcome => outcome.Value);
    }

    public Task<Outcome<bool>> HandleAsync(RegainNumber command, CancellationToken cancellation) =>
        OnPersonAsync(command.By, command.PersonId, (person, change) =>
        {
            if (!person.HasLostNumber())
                return;
            change.Append(new PhoneNumberRegained(person.Id, change.Stamp));
            Keep(LostContacts.WithNumberRegained(person.Profile()), person, change);
        }, cancellation);

    private void Keep(JsonObject profile, Person person, Change change) =>
        change.NewProfile = new(person.Id, person.Revision, person.SealProfile(profile), contacts.LookupsOf(profile));

    // Any record of theirs leads to the person.
    private async Task<Outcome<bool>> OnPersonAsync(string by, Guid personId, Action<Person, Change> decide, CancellationToken cancellation) =>
        await ledger.DecideAsync<bool>(by, new Locator(RecordId: (await holdings.RecordIdsAsync(personId, cancellation)).FirstOrDefault()), (dossier, change) =>
        {
            if (dossier.Found is not { } found)
                return Refusal.NotFound("person");
            decide(found.Owner, change);
            return change.Events.Count > 0;
        }, cancellation);
}
