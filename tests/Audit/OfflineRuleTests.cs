using Issuant.Domain;
using Issuant.Domain.Audit;
using Issuant.Domain.Batches;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Erasures;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Domain.StatusLists;
using Issuant.Tests.Support;

namespace Issuant.Tests.Audit;

public sealed class OfflineRuleTests
{
    /// <summary>Each logs an honest past and gives the forbidden event. The key is a part of the finding.</summary>
    private static readonly Dictionary<string, Func<OfflineLog, DomainEvent>> Breaches = new()
    {
        ["was not redeemed"] = log => log.Issuance(log.Add(log.Offer())),
        ["no such offer"] = log => log.Issuance(log.Offer()),
        ["token had ended"] = log => Later(log, log.Redeemed(), days: 1, log.Issuance),
        ["already given a credential"] = log => Then(log.Redeemed(), offer => log.Add(log.Issuance(offer)), log.Issuance),
        ["wallet, may not"] = log => log.Issuance() with { Stamp = log.By(Actors.Wallet) },
        ["offer is redeemed"] = log => log.Redemption(log.Redeemed()),
        ["offer is expired"] = log => Later(log, log.Add(log.Offer()), days: 7, log.Redemption),
        ["as long as tokens do"] = log => log.Redemption(log.Add(log.Offer())) with { TokenExpiresAt = log.Now.AddDays(1) },
        ["longer than an offer may"] = log => log.Offer() with { ExpiresAt = log.Now.AddDays(8) },
        ["used up its PIN"] = log => Then(log.Add(log.Offer() with { NeedsPin = true }), offer => log.Add([.. Enumerable.Repeat(new PinRejected(offer.OfferId, log.By(Actors.Wallet)), 5)]), log.Redemption),
        ["demands a PIN"] = log => After(log, new TypeDefined(2, Given.TestType.Current.Definition with { RequirePin = true }, log.By()), log.Offer() with { Basis = log.Basis with { TypeVersion = 2 } }),
        ["No last wrong PIN"] = log => new OfferLocked(log.Add(log.Offer()).OfferId, log.By(Actors.Wallet)),
        ["no token that ran out"] = log => new OfferLapsed(log.Redeemed().OfferId, log.By(Actors.System)),
        ["No lapsed offer"] = log => log.Offer() with { Origin = OfferOrigin.Retry, Stamp = log.By(Actors.System) },
        ["already has an open offer"] = log => After(log, log.Offer(), log.Offer()),
        ["already has a live credential"] = log => After(log, log.Issuance(), log.Issuance()),
        ["operator holds"] = log => After(log, new RecordHeld(log.Basis.RecordId, Given.Code, log.By()), log.Offer()),
        ["record is withdrawn"] = log => After(log, Withdrawal(log), log.Issuance()),
        ["type is retired"] = log => After(log, new TypeRetired(Given.Code, log.By()), log.Offer()),
        ["type is unknown"] = log => log.Offer() with { Basis = log.Basis with { Type = "Other" } },
        ["type version"] = log => log.Issuance() with { Basis = log.Basis with { TypeVersion = 2 } },
        ["another person"] = log => log.Issuance() with { Basis = log.Basis with { PersonId = Guid.NewGuid() } },
        ["key was compromised"] = log => After(log, new SigningKeyCompromised(log.KeyId, log.By()), log.Issuance()),
        ["key is not the current"] = log => log.Issuance() with { KeyId = Guid.NewGuid() },
        ["longer than its type allows"] = log => log.Issuance() with { ExpiresAt = log.Now.AddDays(366) },
        ["not one of its signing key's"] = log => log.Issuance() with { Copies = [new(new(Guid.NewGuid(), Given.Box), "digest", null)] },
        ["at most 60 copies"] = log => Then(log.Issued(), issued => log.Add([.. Enumerable.Range(0, 59).Select(_ => Copied(log, issued))]), issued => Copied(log, issued)),
        ["revoked, and that is final"] = log => Then(log.Issued(), issued => log.Add(log.Suspension(issued), log.Revocation(issued)), log.Reinstatement),
        ["only the record can"] = log => Then(log.Issued(), issued => log.Add(log.Suspension(issued, Suspender.Record)), log.Reinstatement),
        ["give credential_suspension_lifted"] = log => Then(log.Issued(), issued => log.Add(log.Suspension(issued, Suspender.Record), log.Suspension(issued)), log.Reinstatement),
        ["other status slots"] = log => log.Revocation(log.Issued()) with { Slots = [log.Copy().Slot] },
        ["revocation stream"] = log => log.Revocation(log.Issued()) with { RevocationId = Guid.NewGuid() },
        ["no record, offer or credential"] = log => log.Revocation(log.Issuance()) with { CredentialId = log.Basis.RecordId },
        ["overlaps"] = log => new SlotsReserved(log.ListId, 128, 256, log.By(Actors.System)),
        ["version is not the next"] = log => new RecordChanged(log.Basis.RecordId, 3, Given.Box, [], log.By()),
        ["stream that already exists"] = log => log.Offer() with { OfferId = log.Basis.RecordId },
        ["batch is counting"] = log => new BatchStarted(log.Add(new BatchPlanned(Guid.NewGuid(), BatchAction.Revoke, new(Given.Code), log.By())).BatchId, log.By()),
        ["not known to the log"] = log => log.Issuance() with { Stamp = log.By(Actors.ApiKey(Guid.NewGuid())) },
        ["It is for: Operator"] = log => log.Issuance() with { Stamp = log.By(Actors.ApiKey(log.ApiKey(Role.Registry).KeyId)) },
        ["had been revoked"] = log => Later(log, log.Add(new ApiKeyRevoked(log.ApiKey(Role.Operator).KeyId, log.By())), days: 1, key => log.Issuance() with { Stamp = log.By(Actors.ApiKey(key.KeyId)) }),
        ["left standing"] = log => Then(log.Issued(), _ => log.Add(Withdrawal(log)), _ => new PersonErased(log.Basis.PersonId, log.By())),
        ["had been erased"] = log => Then(log.Add(Withdrawal(log)), _ => log.Add(new PersonErased(log.Basis.PersonId, log.By())), _ => new RecordChanged(log.Basis.RecordId, 2, Given.Box, [], log.By())),
        ["outside the calendar"] = log => log.Offer() with { Stamp = new(Actors.AdminKey, DateTimeOffset.MaxValue) },
        ["data is not that"] = log => log.Issuance() with { Basis = null },
        ["not that of such an event"] = log => log.Issuance() with { Copies = [null] },
    };

    public static TheoryData<string> Findings => [.. Breaches.Keys];

    [Fact]
    public void Every_kind_of_event_has_a_rule() => Assert.Empty(EventNames.Types.Values.Except(Rules.ByKind.Keys));

    [Theory]
    [MemberData(nameof(Findings))]
    public void A_well_signed_log_fails_at_the_event_that_breaks_a_rule(string finding)
    {
        var log = new OfflineLog();
        var forbidden = log.Add(Breaches[finding](log));

        var found = Assert.Single(log.Verify().Findings);

        Assert.Contains(finding, found.Message);
        Assert.Equal((log.Entries.Count + 1, log.Entries.Count + 100, forbidden.StreamId), (found.Line, found.Entry.Seq, found.Entry.Stream));
    }

    [Theory]
    [InlineData("\"version\":2", "\"version\":3", "where version 2 belongs")]
    [InlineData("\"type\":\"offer_redeemed\"", "\"type\":\"offer_sold\"", "does not know this kind")]
    [InlineData("\"offerId\":\"", "\"offerId\":\"00000000-0000-0000-0000-000000000000\",\"was\":\"", "another stream")]
    [InlineData("}}}", "}},\"foreign\":true}", "did not write it")]
    [InlineData("\"seq\"", "\"sequence\"", "not an entry")]
    public void So_does_one_whose_entry_is_out_of_place(string honest, string logged, string finding)
    {
        var log = new OfflineLog();
        log.Redeemed();
        log.Entries[^1] = log.Entries[^1].Replace(honest, logged, StringComparison.Ordinal);

        Assert.Contains(finding, Assert.Single(log.Verify().Findings).Message);
    }

    [Fact]
    public void A_node_with_a_slow_clock_breaks_no_rule()
    {
        var log = new OfflineLog();
        var first = log.Add(log.Offer());
        log.Now = first.ExpiresAt;
        var second = log.Add(log.Offer());

        log.Now -= TimeSpan.FromSeconds(2);
        log.Add(log.Redemption(first), new OfferCancelled(second.OfferId, Cause.Replaced, log.By()), log.Offer());

        Assert.Empty(log.Verify().Findings);
    }

    [Fact]
    public void A_batch_goes_on_in_the_name_of_a_key_that_has_since_been_revoked()
    {
        var log = new OfflineLog();
        var (issued, key, batch) = (log.Issued(), log.ApiKey(Role.Operator).KeyId, Guid.NewGuid());
        log.Add(
            new BatchPlanned(batch, BatchAction.Revoke, new(Given.Code), log.By()),
            new BatchAdvanced(batch, Guid.Empty, 1, 1, true, log.By(Actors.System)),
            new BatchStarted(batch, log.By(Actors.ApiKey(key))),
            new ApiKeyRevoked(key, log.By()));

        log.Now += TimeSpan.FromDays(1);
        log.Add(log.Revocation(issued) with { Stamp = log.By(Actors.ApiKey(key)) });

        Assert.Empty(log.Verify().Findings);
    }

    private static RecordWithdrawn Withdrawal(OfflineLog log) => new(log.Basis.RecordId, Cause.RecordDeleted, log.By());

    private static CredentialCopied Copied(OfflineLog log, CredentialIssued issued) => new(issued.CredentialId, [log.Copy()], log.By(Actors.Wallet));

    private static DomainEvent After(OfflineLog log, DomainEvent honest, DomainEvent forbidden) => Then(honest, happened => log.Add(happened), _ => forbidden);

    private static DomainEvent Later<T>(OfflineLog log, T start, int days, Func<T, DomainEvent> forbidden) => Then(start, _ => log.Now += TimeSpan.FromDays(days), forbidden);

    private static DomainEvent Then<T>(T start, Action<T> meanwhile, Func<T, DomainEvent> forbidden)
    {
        meanwhile(start);
        return forbidden(start);
    }
}
