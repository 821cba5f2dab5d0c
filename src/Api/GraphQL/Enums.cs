using HotChocolate.Execution.Configuration;
using Issuant.Api.Signing;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Stores;
using Issuant.Domain;
using Issuant.Domain.Batches;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;

namespace Issuant.Api.GraphQL;

/// <summary>Describes the domain's enums here, so that the domain knows nothing of GraphQL.</summary>
internal static class Enums
{
    public static IRequestExecutorBuilder AddEnums(this IRequestExecutorBuilder graphQL) => graphQL
        .Describe("Where an offer stands.",
            (OfferState.Pending, "A wallet can redeem it."),
            (OfferState.Redeemed, "A wallet has used its code."),
            (OfferState.Expired, "Its time ran out, or the wallet never collected the credential."),
            (OfferState.Cancelled, "It was withdrawn or replaced."),
            (OfferState.Locked, "Too many wrong PINs were tried."))
        .Describe("How a message travels.",
            (DeliveryChannel.Email, "Email, over SMTP."),
            (DeliveryChannel.Sms, "SMS, by Twilio or an HTTP gateway."),
            (DeliveryChannel.Push, "A push notification, by Firebase Cloud Messaging."),
            (DeliveryChannel.Webhook, "A signed request to the registry."))
        .Describe("What a message carries.",
            (DeliveryContent.Link, "An offer's link."),
            (DeliveryContent.Pin, "An offer's PIN."),
            (DeliveryContent.Issued, "Word that a credential was issued."),
            (DeliveryContent.Suspended, "Word that a credential was suspended."),
            (DeliveryContent.Reinstated, "Word that a credential was reinstated."),
            (DeliveryContent.Revoked, "Word that a credential was revoked."))
        .Describe("Where a message stands.",
            (DeliveryState.Queued, "It waits for its turn."),
            (DeliveryState.Delayed, "It met a failure that may pass, and will be tried again."),
            (DeliveryState.Sent, "The provider took it. That does not prove that it arrived."),
            (DeliveryState.Failed, "It will not be tried again."),
            (DeliveryState.Dropped, "There was no longer a reason to send it."))
        .Describe("Why a message was not sent. It names nobody.",
            (DeliveryFailure.InvalidAddress, "The number or address on file is missing or unusable."),
            (DeliveryFailure.RecipientRefused, "The recipient is unknown, gone, or has opted out."),
            (DeliveryFailure.Rejected, "The provider refused the message for good."),
            (DeliveryFailure.Deferred, "The receiver did not take this message for now."),
            (DeliveryFailure.Unavailable, "The provider could not be reached, or failed."),
            (DeliveryFailure.RateLimited, "The provider asked for a pause."),
            (DeliveryFailure.Unauthorized, "The provider refused the configured account or sender."),
            (DeliveryFailure.OfferClosed, "The offer was no longer pending."),
            (DeliveryFailure.PersonErased, "The person was erased."))
        .Describe("Where a credential stands.",
            (CredentialState.Valid, "Verifiers accept it."),
            (CredentialState.Suspended, "Verifiers refuse it until it is reinstated."),
            (CredentialState.Revoked, "Verifiers refuse it for good."),
            (CredentialState.Expired, "Its time ran out."))
        .Describe("What a wallet said became of a credential.",
            (WalletReport.Accepted, "It is stored in the wallet."),
            (WalletReport.Failed, "The wallet could not store it."),
            (WalletReport.Deleted, "The person turned it down."))
        .Describe("What an API key may do.",
            (Role.Admin, "Everything."),
            (Role.Operator, "Reads personal data, makes offers and changes a credential's status."),
            (Role.Auditor, "Reads what happened, with no personal data and no commands."),
            (Role.Registry, "Sends records."),
            (Role.Verifier, "Checks presentations."))
        .Describe("Why an offer or a credential ended. It names nobody.",
            (Cause.Operator, "An operator ordered it."),
            (Cause.Superseded, "The record now gives different claims."),
            (Cause.Replaced, "A newer offer or credential took its place."),
            (Cause.Ineligible, "The record no longer meets the type's rule."),
            (Cause.Paid, "The registry says that the benefit was paid."),
            (Cause.Cancelled, "The registry cancelled the record."),
            (Cause.Rejected, "The registry rejected the record."),
            (Cause.Expired, "The registry says that the record expired."),
            (Cause.Exited, "The person left the programme."),
            (Cause.Paused, "The record is on hold."),
            (Cause.RecordDeleted, "The record was deleted."),
            (Cause.PersonChanged, "The record now names another person."),
            (Cause.TypeRetired, "Its credential type was retired."),
            (Cause.KeyCompromised, "The key that signed it was declared compromised."),
            (Cause.PhoneLost, "The person reported their phone lost."),
            (Cause.Erased, "The person was erased."))
        .Describe("What a batch does to each record.",
            (BatchAction.Offer, "Offers to each eligible record that has no live credential and no open offer."),
            (BatchAction.Reissue, "Offers a replacement for each valid credential, which stays valid until that is collected."),
            (BatchAction.Revoke, "Revokes live credentials and cancels open offers, as an operator would one by one."),
            (BatchAction.RetireType, "Cancels a retired type's open offers. Only retireCredentialType starts it."),
            (BatchAction.WithdrawKey, "Revokes what a compromised key signed, and offers replacements. Only declareKeyCompromised starts it."))
        .Describe("How far a batch is.",
            (BatchState.Counting, "It is counting, and has changed nothing."),
            (BatchState.Ready, "It has counted, and waits for runBatch."),
            (BatchState.Running, "It is at work."),
            (BatchState.Finished, "It has been through every record."),
            (BatchState.Cancelled, "An operator stopped it."))
        .Describe("Why the registry could not be read.",
            (RegistryFault.Outage, "It cannot be reached, or something else answers."),
            (RegistryFault.SignIn, "It refuses the login or the key."),
            (RegistryFault.UnknownDatabase, "It cannot open the database."),
            (RegistryFault.OtherDatabase, "Another database answers at its address."),
            (RegistryFault.MissingRight, "The account may not read a model."),
            (RegistryFault.UnknownModel, "A model is gone."),
            (RegistryFault.UnknownField, "It lacks a field that a model file lists."),
            (RegistryFault.Failed, "An error of another kind."))
        .AddEnumType<RowState>(type =>
        {
            type.Name("RegistryRowState").Description("Why one of the registry's rows needs attention.");
            type.BindValuesExplicitly();
            type.Value(RowState.Refused).Description("It could not be stored, and is tried again when it changes.");
            type.Value(RowState.Warned).Description("It was stored, with a warning.");
            type.Value(RowState.Hidden).Description("It was read before, and a rule hides it now.");
            type.Value(RowState.Deleted).Description("It is gone, and its record is not yet ended.");
            type.Value(RowState.Superseding).Description("Its change would replace a credential, and is not yet stored.");
        })
        .Describe("What a signing key is still used for.",
            (SigningKeyState.Current, "It signs new credentials."),
            (SigningKeyState.Retired, "It still verifies, and signs its own status lists."),
            (SigningKeyState.Compromised, "It is no longer published."));

    private static IRequestExecutorBuilder Describe<T>(this IRequestExecutorBuilder graphQL, string description, params (T Value, string Description)[] values)
        where T : struct, Enum => graphQL.AddEnumType<T>(type =>
        {
            type.Description(description);
            foreach (var value in values)
                type.Value(value.Value).Description(value.Description);
        });
}
