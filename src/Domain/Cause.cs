namespace Issuant.Domain;

/// <summary>Why an offer or a credential ended. A closed set, so that it can stay readable without naming anybody.</summary>
internal enum Cause
{
    Operator,
    Superseded,
    Replaced,
    Ineligible,
    Paid,
    Cancelled,
    Rejected,
    Expired,
    Exited,
    Paused,
    RecordDeleted,
    PersonChanged,
    TypeRetired,
    KeyCompromised,
    Erased,
    PhoneLost,
}
