using System.Text;
using HotChocolate.CostAnalysis.Types;
using Issuant.Api.GraphQL;
using Issuant.Api.Http;
using Issuant.Application.Types;
using Issuant.Domain.Types;
using Issuant.Formats;

namespace Issuant.Api.Types;

[Operators]
[GraphQLName("CredentialPreview")]
[GraphQLDescription("What a type would make of a record.")]
internal sealed class PreviewNode(Preview preview)
{
    private readonly TypeDisplay _display = preview.Type.Display is [var first, ..] ? first : new(preview.Type.Code);

    [GraphQLDescription("The type's code.")]
    public string CredentialType => preview.Type.Code;

    [GraphQLDescription("How a wallet draws it, in the type's first language.")]
    public CardNode Card => new(_display);

    [GraphQLDescription("Whether the record passes the type's rules, mapping and checks.")]
    public bool Eligible => preview.Refusal is null;

    [GraphQLDescription("Why not, for people.")]
    public string? Reason => preview.Refusal?.Message;

    [GraphQLDescription("The type's rule that a record must meet, as jq.")]
    public string? EligibleWhen => preview.Type.EligibleWhen;

    [GraphQLDescription("The type's rule that a record must not meet, as jq.")]
    public string? SuspendWhen => preview.Type.SuspendWhen;

    [GraphQLDescription("Why not, for programs, as in NOT_ELIGIBLE.")]
    public string? ReasonCode => preview.Refusal?.Code.Spelled();

    [GraphQLDescription("The claims as one JSON object, without the protocol's own.")]
    public string ClaimsJson => Encoding.UTF8.GetString(JsonText.ToUtf8(preview.Claims));

    [ListSize(AssumedSize = 50)]
    [GraphQLDescription("The claims one by one. Those with parts that are disclosed separately are followed by their parts.")]
    public IEnumerable<PreviewClaimNode> Claims => preview.Listing.Select(claim => new PreviewClaimNode(claim, _display));
}

[Operators]
[GraphQLName("WalletCard")]
[GraphQLDescription("A credential's face in a wallet.")]
internal sealed class CardNode(TypeDisplay display)
{
    [GraphQLDescription("Its title.")]
    public string Name => display.Name;

    [GraphQLDescription("As in #12107c.")]
    public string BackgroundColor => display.BackgroundColor;

    [GraphQLDescription("As in #FFFFFF.")]
    public string TextColor => display.TextColor;
}

[Operators]
[GraphQLName("PreviewClaim")]
[GraphQLDescription("One claim, or one part of it.")]
internal sealed class PreviewClaimNode(ListedClaim claim, TypeDisplay display)
{
    [GraphQLDescription("As in amount.value or items[0].")]
    public string Path => claim.Path;

    [GraphQLDescription("What a wallet calls it, if the type says.")]
    public string? Label => display.Claims.GetValueOrDefault(claim.Path);

    [GraphQLDescription("Its value as JSON.")]
    public string Value => claim.Value is { } value ? Encoding.UTF8.GetString(JsonText.ToUtf8(value)) : "null";

    [GraphQLDescription("Whether the holder may withhold it by itself. If not, it shows whenever what holds it does.")]
    public bool Disclosable => claim.Disclosable;
}
