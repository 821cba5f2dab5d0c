using System.Text.Json.Nodes;
using Issuant.Formats.Jose;
using Issuant.Formats.StatusLists;

namespace Issuant.Formats.Verification;

/// <summary>A Status List Token whose signature and subject have been checked.</summary>
/// <param name="ExpiresAt">In Unix seconds.</param>
internal sealed record SignedStatusList(StatusBits Bits, long? ExpiresAt, long? TtlSeconds)
{
    public static SignedStatusList Read(string token, string uri, IssuerKeys keys)
    {
        try
        {
            var jwt = Jwt.Parse(token);
            var payload = jwt.Payload;
            if (!jwt.HasType("statuslist+jwt"))
                throw new FormatException("Its typ is not statuslist+jwt.");
            keys.CheckSignature(jwt);
            if (payload.Text("sub") != uri)
                throw new FormatException("It is another list than the credential names.");
            if (payload.Time("iat") is null)
                throw new FormatException("It has no iat.");
            if (payload["status_list"] is not JsonObject list || list.Text("lst") is not { } packed || list["bits"].AsWholeNumber() is not { } bits)
                throw new FormatException("It has no bits and lst.");
            return new(StatusBits.Decode(packed, bits), payload.Time("exp"), payload.Seconds("ttl"));
        }
        catch (Exception fault) when (fault is FormatException or RejectedException)
        {
            throw new RejectedException(Rejection.StatusUnavailable, $"The status list cannot be used. {fault.Message}");
        }
    }

    public void Check(int index, long now)
    {
        if (index >= Bits.Count)
            throw new RejectedException(Rejection.StatusUnavailable, "The credential's index is outside its status list.");

        // Revocation is for good, so even an old list proves it.
        var status = Bits[index];
        if (status == 1)
            throw new RejectedException(Rejection.Revoked, "The issuer has revoked this credential.");
        if (now >= ExpiresAt)
            throw new RejectedException(Rejection.StatusListExpired, "The status list is too old to say whether this credential still holds.");
        if (status == 2)
            throw new RejectedException(Rejection.Suspended, "The issuer has suspended this credential.");
        if (status != 0)
            throw new RejectedException(Rejection.UnknownStatus, $"The credential has the status {status}, whose meaning is its issuer's own.");
    }
}
