using Issuant.Domain;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Tests.Support;
using static Issuant.Tests.Support.Given;

namespace Issuant.Tests.Revocations;

public sealed class RevocationDeciderTests
{
    [Theory]
    [InlineData("Suspend")]
    [InlineData("Reinstate")]
    [InlineData("Revoke")]
    public void A_revocation_is_final(string order)
    {
        var file = After(Issued(), StatusOrder.Revoke);

        Assert.Equal(RefusalCode.AlreadyRevoked, Order(file, Enum.Parse<StatusOrder>(order)).Refusal.Code);
    }

    [Fact]
    public void An_operator_cannot_lift_the_records_suspension()
    {
        var file = Issued();
        file = file.After(RevocationDecider.Suspend(file.Credentials[0], Suspender.Record, null, At()).Events);
        Assert.Equal(RefusalCode.SuspendedByRecord, Order(file, StatusOrder.Reinstate).Refusal.Code);

        file = After(After(file, StatusOrder.Suspend), StatusOrder.Reinstate);

        Assert.Equal(CredentialState.Suspended, file.Credentials[0].StateAt(Noon));
        Assert.Equal([Suspender.Record], file.Credentials[0].Revocation.SuspendedBy);
    }

    [Fact]
    public void An_operators_revocation_also_cancels_a_replacement_offer_and_holds_the_record()
    {
        var file = Issued();
        file = file.After(OfferDecider.OfferByOperator(file, TestType.Current, Supported, null, Guid.NewGuid(), At()).Events);

        Assert.Equal("credential_revoked:Operator offer_cancelled:Operator record_held", Order(file, StatusOrder.Revoke).Events.Names());
    }

    [Fact]
    public void A_revocation_names_the_slot_of_every_copy()
    {
        var file = Issued();
        var second = new StatusSlot(Guid.NewGuid(), Box);
        file = file.After(new CredentialCopied(file.Credentials[0].Id, [new(second, "other", null)], At()));

        var revoked = Order(file, StatusOrder.Revoke).Events.OfType<CredentialRevoked>().Single();

        Assert.Equal([file.Credentials[0].Issuance.Copies[0].Slot, second], revoked.Slots);
    }

    [Fact]
    public void A_credential_expires_by_the_clock_but_a_revoked_one_stays_revoked()
    {
        var later = Noon.AddDays(365);

        Assert.Equal(CredentialState.Expired, After(Issued(), StatusOrder.Suspend).Credentials[0].StateAt(later));
        Assert.Equal(CredentialState.Revoked, After(Issued(), StatusOrder.Revoke).Credentials[0].StateAt(later));
    }

    private static Decision Order(RecordFile file, StatusOrder order) => RevocationDecider.Order(file, file.Credentials[0], order, null, At(1));

    private static RecordFile After(RecordFile file, StatusOrder order) => file.After(Order(file, order).Events);
}
