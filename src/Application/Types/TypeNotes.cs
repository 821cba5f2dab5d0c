using System.Text.RegularExpressions;
using Issuant.Application.Types.Files;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Types;

namespace Issuant.Application.Types;

/// <summary>What a type will do that its author may not expect.</summary>
internal static partial class TypeNotes
{
    public static IEnumerable<string> OnWritten(TypeDefinition type)
    {
        string[] named = [.. type.AlwaysDisclosed, .. type.SelectivelyDisclosable, .. type.CosmeticClaims, .. type.Display.SelectMany(display => display.Claims.Keys)];
        if (named.Any(TypeFile.IsStatus) || StatusMember().IsMatch(type.Mapping ?? ""))
            yield return $"{type.Code}: the claim status is issued as {ClaimRules.RecordStatus}, also in the lists and labels, because SD-JWT VC keeps that name for its status reference.";
        if (type.EligibleWhen is null)
            yield return $"{type.Code} has no eligibility rule, so it takes any record whose state is not draft, cancelled or a rejection.";
        if (type.Mapping is null)
            yield return $"{type.Code} has no mapping, so its claims are the whole record, contact details included, and any change to the record supersedes the credential.";
    }

    public static IEnumerable<string> OnDefining(TypeDefinition type, Catalogue before)
    {
        if (!before.Models.ContainsKey(before.Resolve(type.SourceModel)))
            yield return $"{type.Code}: the model {type.SourceModel} is not described, so its key is id and its person is at partner_id.";
        if (before.Types.GetValueOrDefault(type.Code) is { Retired: not null })
        {
            yield return $"{type.Code} was retired, and is in use again.";
        }
        else if (before.Types.GetValueOrDefault(type.Code)?.Current is { } known)
        {
            yield return DefinitionFile.Same(known.Definition, type)
                ? $"{type.Code} is the same as its version {known.Number}."
                : $"{type.Code} has a new version. Credentials already issued stay as they are until they are reissued.";
        }
    }

    [GeneratedRegex("""[{,]\s*"?status"?\s*[:,}]""")]
    private static partial Regex StatusMember();
}
