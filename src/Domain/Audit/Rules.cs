using System.Collections.Frozen;
using Issuant.Domain.Batches;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Connectors;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Erasures;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Portal;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Domain.StatusLists;
using static Issuant.Domain.Audit.Authority;

namespace Issuant.Domain.Audit;

/// <param name="Objection">Why the event could not follow this history, or null if it could.</param>
internal sealed record Rule(Type Kind, Func<DomainEvent, Authority> Needs, Func<History, DomainEvent, string?> Objection);

/// <summary>For each kind of event: who may cause it, and what must hold before it. A new kind needs a line here.</summary>
internal static class Rules
{
    private const Authority Definers = Operator | Authority.System | TypesFolder;

    public static readonly FrozenDictionary<Type, Rule> ByKind = new[]
    {
        For<ModelDefined>(Definers, (_, _) => null),
        For<TypeDefined>(Definers, SetUpRules.Defined),
        For<TypeRetired>(Operator, (h, e) => Unless(h.Catalogue.Types.GetValueOrDefault(e.Code) is { Retired: null }, "The type is unknown or already retired.")),
        For<SigningKeyAdded>(Definers, (h, e) => Unless(!h.Catalogue.SigningKeys.Exists(key => key.Id == e.KeyId), "The key was added before.")),
        For<SigningKeyCompromised>(Admin, (h, e) => Unless(h.Catalogue.SigningKeys.Exists(key => key.Id == e.KeyId && key.Compromised is null), "The key is unknown or already withdrawn.")),
        For<ApiKeyCreated>(Admin, (h, e) => Unless(!h.Catalogue.ApiKeys.ContainsKey(e.KeyId), "The API key was created before.")),
        For<ApiKeyRevoked>(Admin, (h, e) => Unless(h.Catalogue.ApiKeys.GetValueOrDefault(e.KeyId) is { Revoked: null }, "The API key is unknown or already revoked.")),

        For<StatusListOpened>(Authority.System, (h, e) => Unless(h.Catalogue.SigningKeys.Exists(key => key.Id == e.KeyId), "The list's signing key is unknown.")),
        For<SlotsReserved>(Authority.System, SetUpRules.Reserved),

        For<BatchPlanned>(Operator, SetUpRules.Planned),
        OnBatch<BatchStarted>(Operator, SetUpRules.Started),
        OnBatch<BatchAdvanced>(Authority.System, (batch, _) => Unless(batch.State is BatchState.Counting or BatchState.Running, "The batch is neither counting nor running.")),
        OnBatch<BatchCancelled>(Operator, (batch, e) => batch.Cancel(e.Stamp).Refusal?.Message),

        For<RecordCreated>(Registry, (h, e) => Erased(h, e.PersonId)),
        OnFile<RecordChanged>(_ => Registry, (_, file, e) => Unless(e.Version == file.Record.Version + 1, "The record's version is not the next one.")),
        OnFile<RecordWithdrawn>(e => ToEnd(e.Cause), (_, file, _) => Unless(!file.Record.Withdrawn, "The record is already withdrawn.")),
        OnFile<RecordHeld>(_ => Operator | Registry, (_, file, e) => Unless(Holds.Place(file.Record, e.Type, e.Stamp).Any(), "The record is already held.")),
        OnFile<RecordReleased>(_ => Operator, (_, file, e) => Unless(Holds.Release(file.Record, e.Type, e.Stamp).Any(), "The record is not held.")),
        OnFile<OfferScheduled>(_ => Registry | Operator | Authority.System, OfferRules.Scheduled),
        OnFile<OfferUnscheduled>(
            _ => Registry | Operator | Authority.System,
            (_, file, e) => Unless(file.Record.DueAtOf(e.Type) is not null, "No such offer is scheduled.")),
        OnFile<OfferWithheld>(
            _ => Registry,
            (_, file, e) => Unless(!file.Record.Withholds(e.Type), "The offer is already withheld.")),
        OnFile<OfferAllowed>(
            _ => Registry,
            (_, file, e) => Unless(file.Record.Withholds(e.Type), "The offer is not withheld.")),
        For<RegistryApproved>(Operator, (_, _) => null),

        OnFile<OfferCreated>(
            e => e.Origin switch
            {
                OfferOrigin.Record => Registry | Authority.System,
                OfferOrigin.Operator => Operator,
                OfferOrigin.Person => Person,
                OfferOrigin.Refresh => Wallet,
                _ => Authority.System,
            },
            OfferRules.Created),
        OnOffer<PinRejected>(_ => Wallet, (offer, e) => OfferRules.Tried(offer, PinAttempt.Wrong, e)),
        OnOffer<OfferRedeemed>(_ => Wallet, (offer, e) => OfferRules.Tried(offer, offer.NeedsPin ? PinAttempt.Right : PinAttempt.None, e)),
        OnOffer<OfferLocked>(_ => Wallet, (offer, _) => Unless(offer is { Recorded: OfferState.Pending, WrongPins: OfferDecider.MaxWrongPins }, "No last wrong PIN went before it.")),
        OnOffer<OfferDeferred>(_ => Wallet, (offer, e) => OfferRules.AsDecided(ApprovalDecider.Defer(offer, OfferRules.AtBest, e.Keys, e.Stamp), e)),
        OnOffer<OfferApproved>(_ => Operator, (offer, e) => OfferRules.AsDecided(ApprovalDecider.Approve(offer, e.Stamp), e)),
        OnOffer<OfferLapsed>(_ => Authority.System, (offer, e) => Unless(offer.AwaitedUntil <= e.Stamp.At, "The offer has no token that ran out unused.")),
        OnOffer<OfferCancelled>(e => ToEnd(e.Cause) | (e.Cause is Cause.Replaced ? Wallet : None), (offer, e) => offer.IsOpenAt(e.Stamp.At) ? null : OfferDecider.Closed(offer, e.Stamp.At).Message),

        // Whoever may cause an offer or a change of status queues its messages too.
        For<DeliveryQueued>(~None, (history, e) => history.Deliveries.Queued(history.Files, e)),
        For<DeliveryDelayed>(Authority.System, (history, e) => history.Deliveries.Attempted(e)),
        For<DeliverySent>(Authority.System, (history, e) => history.Deliveries.Attempted(e)),
        For<DeliveryFailed>(Authority.System, (history, e) => history.Deliveries.Attempted(e)),
        For<DeliveryDropped>(Authority.System, (history, e) => history.Deliveries.Attempted(e)),

        For<PhoneReportedLost>(Person, PortalRules.Reported),
        For<PhoneNumberRegained>(Person, PortalRules.Reported),

        OnFile<CredentialIssued>(e => e.OfferId is null ? Operator : Wallet, CredentialRules.Issued),
        OnFile<CredentialReported>(_ => Wallet, (_, file, e) => Unless(IssuanceDecider.Report(file.Credential(e.CredentialId), e.Report, e.Stamp).Any(), "It was reported before.")),
        OnFile<CredentialCopied>(_ => Wallet, CredentialRules.Copied),
        OnCredential<CredentialSuspended>(e => ToSuspend(e.Suspender), (credential, e) => RevocationDecider.Suspend(credential, e.Suspender, null, e.Stamp)),
        OnCredential<SuspensionLifted>(e => ToSuspend(e.Suspender), (credential, e) => RevocationDecider.Reinstate(credential, e.Suspender, null, e.Stamp)),
        OnCredential<CredentialReinstated>(e => ToSuspend(e.Suspender), (credential, e) => RevocationDecider.Reinstate(credential, e.Suspender, null, e.Stamp)),
        OnCredential<CredentialRevoked>(e => ToEnd(e.Cause) | (e.Cause is Cause.Replaced ? Wallet : None), (credential, e) => RevocationDecider.Revoke(credential, e.Cause, null, e.Stamp)),

        For<PersonErased>(Operator, (h, e) => NotWithdrawn([.. h.Files.OfPerson(e.PersonId)], e.Stamp.At)),
        For<ErasureLifted>(Operator, (h, _) => Unless(h.ErasedPeople.Count > 0, "Nobody had been erased.")),
    }.ToFrozenDictionary(rule => rule.Kind);

    public static string? Unless(bool holds, string objection) => holds ? null : objection;

    private static Authority ToSuspend(Suspender suspender) => suspender is Suspender.Operator ? Operator : Registry;

    private static Authority ToEnd(Cause cause) => cause switch
    {
        Cause.KeyCompromised => Admin,
        Cause.Operator or Cause.Replaced or Cause.TypeRetired or Cause.Erased => Operator,
        Cause.PhoneLost => Person,
        _ => Registry,
    };

    private static string? Erased(History history, Guid personId) => Unless(!history.ErasedPeople.Contains(personId), "Its person had been erased.");

    private static string? NotWithdrawn(RecordFile[] files, DateTimeOffset now) => Unless(files.Length > 0, "The log holds no record of this person.")
        ?? Unless(!files.Any(file => RecordDecider.Withdraw(file, Cause.Erased, new(Actors.System, now)).Any()), "A record, an offer or a credential of the person was left standing.");

    private static Rule For<T>(Authority needs, Func<History, T, string?> objection)
        where T : DomainEvent => new(typeof(T), _ => needs, (history, e) => objection(history, (T)e));

    private static Rule OnBatch<T>(Authority needs, Func<BatchJob, T, string?> objection)
        where T : BatchEvent => For<T>(needs, (history, e) => history.Batches.TryGetValue(e.BatchId, out var batch) ? objection(batch, e) : "The log holds no such batch.");

    private static Rule OnFile<T>(Func<T, Authority> needs, Func<History, RecordFile, T, string?> objection)
        where T : DomainEvent => new(typeof(T), e => needs((T)e), (history, e) => history.Files.Of(e) is { } file && IsOf(file, e)
            ? Erased(history, file.Record.PersonId) ?? objection(history, file, (T)e)
            : "The log holds no record, offer or credential for it.");

    private static Rule OnOffer<T>(Func<T, Authority> needs, Func<Offer, T, string?> objection)
        where T : OfferEvent => OnFile(needs, (_, file, e) => objection(file.Offer(e.OfferId), e));

    private static Rule OnCredential<T>(Func<T, Authority> needs, Func<Credential, T, Decision> decide)
        where T : RevocationEvent => OnFile(needs, (_, file, e) => CredentialRules.AsDecided(decide(file.Credential(e.CredentialId), e), e));

    // An id can be in the log and yet be of another kind of thing.
    private static bool IsOf(RecordFile file, DomainEvent happened) => happened switch
    {
        OfferCreated e => file.Record.Id == e.Basis.RecordId,
        CredentialIssued e => file.Record.Id == e.Basis.RecordId,
        OfferEvent e => file.Offers.Any(offer => offer.Id == e.OfferId),
        _ => Credential.IdIn(happened) is { } id ? file.Credentials.Any(credential => credential.Id == id) : file.Record.Id == happened.StreamId,
    };
}
