using System.Globalization;
using System.Security.Cryptography;
using Issuant.Application.Deliveries;
using Issuant.Application.Storage;
using Issuant.Application.Vault;

namespace Issuant.Application.Portal;

/// <summary>
/// One-time codes. An id that nobody has gets a row, a code and the same limits as any other, by the same statements;
/// its code is never sent and opens nothing. Each limit is one statement on one row, so it holds across nodes and races.
/// </summary>
internal sealed class SignInCodes(Database database, ServiceKeys keys, PortalSessions sessions, Messenger messenger, TimeProvider clock)
{
    public const int Length = 6;
    public const int MaxTries = 5;
    public const int MaxSendsADay = 5;
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    /// <summary>Asking again within this leaves the code that is on its way alone.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromMinutes(1);

    /// <summary>Stands for the registry id between the two forms.</summary>
    public Guid Applicant(string registryId) => keys.Lookups.MacAsId($"sign-in\0{registryId.Trim()}");

    /// <summary>False once the day's codes are used up.</summary>
    public async Task<bool> SendAsync(string registryId, bool byEmail, CancellationToken cancellation)
    {
        var (applicant, now) = (Applicant(registryId), clock.GetUtcNow());
        var code = RandomNumberGenerator.GetString("0123456789", Length);
        var stored = await database.Shared.QueryAsync(
            $"""
            insert into vault.sign_in_codes as c (id, person_id, code, sent_at, counted_until)
            values ($1, (select id from vault.people where lookup = $2 for key share), $3, $4, $4 + interval '24 hours')
            on conflict (id) do update set person_id = excluded.person_id, code = excluded.code, sent_at = excluded.sent_at, tries = 0,
              sends = case when c.counted_until <= $4 then 1 else c.sends + 1 end,
              counted_until = case when c.counted_until <= $4 then excluded.counted_until else c.counted_until end
            where (c.sent_at <= $5 or c.code is null) and (c.counted_until <= $4 or c.sends < {MaxSendsADay})
            returning person_id
            """,
            [applicant, keys.PersonLookup(registryId.Trim()), Hash(applicant, code), now, now - Pause],
            row => row.IsDBNull(0) ? (Guid?)null : row.GetGuid(0), cancellation);

        if (stored is [{ } personId])
            await messenger.SendSignInCodeAsync(personId, code, byEmail, cancellation);
        return stored is [_] || await database.Shared.QueryAsync(
            "select from vault.sign_in_codes where id = $1 and code is not null and sent_at > $2", [applicant, now - Pause], _ => true, cancellation) is [_];
    }

    /// <summary>A session's token for the right code, which is then spent.</summary>
    public async Task<string?> TryAsync(Guid applicant, string typed, CancellationToken cancellation)
    {
        // Keyboards for Arabic give their own digits, and people copy a code with its spaces.
        var code = string.Concat(typed.Where(char.IsDigit).Select(digit => char.GetNumericValue(digit).ToString(CultureInfo.InvariantCulture)));
        return code.Length != Length ? null : await sessions.StartFromAsync(
            $"""
            update vault.sign_in_codes set tries = tries + 1, code = nullif(code, $5)
            where id = $4 and code is not null and sent_at > $6 and tries < {MaxTries}
            returning case when code is null then person_id end as person_id
            """,
            [applicant, Hash(applicant, code), clock.GetUtcNow() - Lifetime], SignInWay.Code, cancellation);
    }

    private Guid Hash(Guid applicant, string code) => keys.Tokens.MacAsId($"sign-in-code\0{applicant}\0{code}");
}
