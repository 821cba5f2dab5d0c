namespace Issuant.Api.GraphQL;

internal static class Ids
{
    /// <summary>Text that is no id names nothing, like any other unknown id.</summary>
    public static Guid Parse(string id) => Guid.TryParse(id, out var parsed) ? parsed : Guid.Empty;
}
