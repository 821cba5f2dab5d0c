using System.Text.Json.Nodes;
using Issuant.Api.Http;
using Issuant.Domain;

namespace Issuant.Api.Verification;

internal static class VerifierBodies
{
    /// <summary>Refuses any other member, because a misspelt <c>nonce</c> would otherwise switch a check off.</summary>
    public static async Task<(JsonObject Body, Refusal? Refusal)> ReadMembersAsync(this HttpRequest request, int limit, params string[] members)
    {
        try
        {
            var body = await request.ReadObjectAsync(limit);
            return (body, body.All(member => members.Contains(member.Key)) ? null : Refusal.Invalid("body", $"May have only these members: {string.Join(", ", members)}."));
        }
        catch (FormatException problem)
        {
            return ([], Refusal.Invalid("body", problem.Message));
        }
    }
}
