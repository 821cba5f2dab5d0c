using Issuant.Api.Access;
using Issuant.Api.Http;
using Issuant.Application.Verification;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Formats;
using Issuant.Formats.SdJwt;
using Issuant.Formats.Verification;

namespace Issuant.Api.Verification;

internal static class VerifyEndpoints
{
    public const string BundleRoute = "/api/v1/verify/bundle";
    private static readonly string[] ChallengeMembers = ["audience", "nonce"];

    public static void MapVerify(this IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/v1/verify", VerifyAsync).Allow(Role.Verifier);
        routes.MapGet(BundleRoute, async (OwnIssuer own, CancellationToken cancellation) => Bodies.Json((await own.BundleAsync(cancellation)).ToJson())).Allow(Role.Verifier);
    }

    private static async Task<IResult> VerifyAsync(HttpRequest request, TrustList trust, TimeProvider clock)
    {
        var (body, refusal) = await request.ReadMembersAsync(SdJwtToken.MaxLength, ["presentation", .. ChallengeMembers]);
        if (refusal is not null)
            return Problems.From(refusal);
        if (body.Text("presentation") is not { } presentation)
            return Problems.From(Refusal.Invalid("presentation", "Must be a string."));
        if (Array.Find(ChallengeMembers, name => body[name] is not null && body.Text(name) is null or "") is { } unusable)
            return Problems.From(Refusal.Invalid(unusable, "Must be a string that is not empty, or be left out."));

        var finding = await Verifier.VerifyAsync(presentation.Trim(), new(body.Text("audience"), body.Text("nonce")), trust, clock.GetUtcNow());
        return Bodies.Json(finding.ToJson());
    }
}
