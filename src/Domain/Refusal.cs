namespace Issuant.Domain;

internal enum RefusalCode
{
    InvalidInput,
    NotFound,
    UnknownType,
    OfferClosed,
    PinRequired,
    PinNotExpected,
    WrongPin,
    WrongCredentialType,
    WrongHolder,
    ProofSpent,
    TooManyCopies,
    NotEligible,
    Held,
    TooManyOffers,
    CheckFailed,
    MappingFailed,
    AlreadyRevoked,
    AlreadySuspended,
    NotSuspended,
    SuspendedByRecord,
    CredentialExpired,
    TypeRetired,
    NotAwaitingApproval,
    UnknownTransaction,
    WrongBatchState,
    NothingToSend,
    Erased,
    NotYetValid,
    RegistryOff,
    NothingWaits,
}

internal sealed record FieldError(string Field, string Message);

/// <summary>A "no" for the caller alone: its message can quote personal data, so it is never logged or stored.</summary>
internal sealed record Refusal(RefusalCode Code, string Message)
{
    public IReadOnlyList<FieldError> Fields { get; init; } = [];

    public static Refusal NotFound(string what) => new(RefusalCode.NotFound, $"There is no such {what}.");

    public static Refusal Invalid(string field, string message) => Invalid([new FieldError(field, message)]);

    public static Refusal Invalid(IReadOnlyList<FieldError> fields) =>
        new(RefusalCode.InvalidInput, string.Join(" ", fields.Select(error => $"{error.Field}: {error.Message}"))) { Fields = fields };

    public override string ToString() => Code.ToString();
}
