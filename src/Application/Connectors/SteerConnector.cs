using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Stores;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Connectors;

namespace Issuant.Application.Connectors;

/// <summary>Asks for a pass now. Like the approvals, it gives the id of the pass that will do the work.</summary>
internal sealed record ReadRegistry(bool Full, bool DryRun) : Command<Guid>;

/// <summary>Lets the withheld offers of these groups go, and passes over the others that wait.</summary>
internal sealed record ApproveOffers(IReadOnlyList<Guid> Groups) : Command<Guid>
{
    public const int MaxGroups = 1000;
}

/// <param name="Count">How many the operator saw. If more wait by now, nothing is approved.</param>
internal sealed record ApproveEndings(int Count) : Command<Guid>;

/// <summary>Follows the other database that answers at the registry's address, starting with a first pass.</summary>
internal sealed record AcceptDatabase : Command<Guid>;

internal sealed class ApproveOffersValidator : AbstractValidator<ApproveOffers>
{
    public ApproveOffersValidator() => RuleFor(command => command.Groups)
        .Must(groups => groups.Count <= ApproveOffers.MaxGroups)
        .WithMessage($"Must have at most {ApproveOffers.MaxGroups} entries.");
}

internal sealed class SteerConnectorHandler(
    Ledger ledger, GateStore gates, StateStore states, PassRequests requests, RegistrySettings? settings = null)
    : IHandler<ReadRegistry, Guid>,
      IHandler<ApproveOffers, Guid>,
      IHandler<ApproveEndings, Guid>,
      IHandler<AcceptDatabase, Guid>
{
    private static readonly Refusal Off = new(
        RefusalCode.RegistryOff, "This service follows no registry. Set Issuant__Registry__Url, and start it again.");

    public async Task<Outcome<Guid>> HandleAsync(ReadRegistry command, CancellationToken cancellation) =>
        settings is null ? Off : await requests.AddAsync(new(command.Full, command.DryRun), cancellation);

    public async Task<Outcome<Guid>> HandleAsync(ApproveOffers command, CancellationToken cancellation)
    {
        if (settings is null)
            return Off;

        var groups = await gates.OfferGroupsAsync(cancellation);
        if (groups is [])
            return new Refusal(RefusalCode.NothingWaits, "No offers wait.");
        if (command.Groups.Except(groups.Select(group => group.Id)).Any())
            return Refusal.NotFound("group of offers that wait");

        var offers = groups.Where(group => command.Groups.Contains(group.Id)).Sum(group => group.Offers);
        await RecordAsync(command.By, ApprovalKind.Offers, offers, cancellation);
        await gates.ChooseOffersAsync([.. command.Groups], cancellation);
        return await requests.AddAsync(new(), cancellation);
    }

    public async Task<Outcome<Guid>> HandleAsync(ApproveEndings command, CancellationToken cancellation)
    {
        if (settings is null)
            return Off;

        var endings = (await gates.WaitingAsync(cancellation)).Endings;
        if (endings == 0)
            return new Refusal(RefusalCode.NothingWaits, "No deletions or superseded credentials wait.");
        if (endings > command.Count)
            return Refusal.Invalid("count", $"Is less than the {endings} that wait now. Look at them again.");

        await RecordAsync(command.By, ApprovalKind.Endings, endings, cancellation);
        await gates.ApproveEndingsAsync(cancellation);
        return await requests.AddAsync(new(), cancellation);
    }

    public async Task<Outcome<Guid>> HandleAsync(AcceptDatabase command, CancellationToken cancellation)
    {
        if (settings is null)
            return Off;
        if (await states.LoadAsync(cancellation) is not { OtherDatabase: not null })
            return new Refusal(RefusalCode.NothingWaits, "No other database answers at the registry's address.");

        await RecordAsync(command.By, ApprovalKind.Database, rows: 0, cancellation);
        return await requests.AddAsync(new(AcceptsDatabase: true), cancellation);
    }

    // The work is the connector's, so only this event tells an auditor who allowed it.
    private async Task RecordAsync(string by, ApprovalKind kind, int rows, CancellationToken cancellation) =>
        await ledger.DecideAsync<bool>(by, Locator.None, (_, change) =>
        {
            change.Append(new RegistryApproved(change.NewId(), kind, rows, change.Stamp));
            return true;
        }, cancellation);
}
