namespace Issuant.Api.ConsolePages;

/// <summary>What the shared parts of pages need from GraphQL.</summary>
internal static class Selections
{
    public const string More = "pageInfo { hasNextPage endCursor }";
    public const string Owner = "pseudonym subjectId @include(if: $personal) subjectName @include(if: $personal) recordKey @include(if: $personal)";
    public const string Credentials = $$"""nodes { id state credentialType issuedAt {{Owner}} } {{More}}""";
    public const string Offers = $$"""nodes { id state credentialType createdAt {{Owner}} } {{More}}""";
    public const string Events = $$"""nodes { sequence kind at actor actorName details reason @include(if: $personal) } {{More}}""";
    public const string Delivery = "channel content state failure changedAt";
    public const string Preview = "eligible reason reasonCode eligibleWhen suspendWhen claims { path label value disclosable } card { name backgroundColor textColor }";
    public const string Types = "credentialTypes(first: 100) { nodes { code name sourceModel version validityDays autoOffer requirePin retiredAt } }";
    public const string Batch = "id action state credentialType matched done scanned plannedAt startedBy";
}
