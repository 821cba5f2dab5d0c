using System.Text.Json.Nodes;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Vault;

namespace Issuant.Application.Records;

/// <summary>
/// Disables a person, or brings them back, where no record of theirs can say so. The result is whether that is news.
/// </summary>
/// <param name="Since">Null if they are not disabled.</param>
internal sealed record SetPersonDisabled(string SubjectId, JsonNode? Since) : Command<bool>;

internal sealed class SetPersonDisabledHandler(Ledger ledger, ProfileWriter profiles, CommandBus bus, ServiceKeys keys)
    : IHandler<SetPersonDisabled, bool>
{
    public async Task<Outcome<bool>> HandleAsync(SetPersonDisabled command, CancellationToken cancellation)
    {
        var locator = new Locator(PersonLookup: keys.PersonLookup(command.SubjectId));
        var outcome = await ledger.DecideAsync<FollowPerson?>(
            command.By, locator, (_, change) => Decide(command, change), cancellation);
        if (outcome.Value is not { } follow)
            return false;

        await bus.SendAsync(follow, cancellation);
        return true;
    }

    private FollowPerson? Decide(SetPersonDisabled command, Change change)
    {
        if (change.Read.Named is not { } person)
            return null;

        var before = person.Profile();
        if (ProfileMerge.IsDisabled(before) == command.Since is not null)
            return null;

        var profile = before.DeepClone().AsObject();
        ProfileMerge.SetDisabled(profile, command.Since);
        profiles.Replace(person, before, profile, change);
        return change.Message as FollowPerson;
    }
}
