namespace Issuant.Api.Doctor;

internal enum Health
{
    Ok,
    Warn,
    Fail,
}

internal sealed record Finding(Health Health, string Check, string Seen, string? Fix = null)
{
    public static Finding Ok(string check, string seen) => new(Health.Ok, check, seen);

    public static Finding Warn(string check, string seen, string fix) => new(Health.Warn, check, seen, fix);

    public static Finding Fail(string check, string seen, string fix) => new(Health.Fail, check, seen, fix);
}
