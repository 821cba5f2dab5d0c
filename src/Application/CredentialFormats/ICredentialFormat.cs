using System.Text.Json.Nodes;
using Issuant.Application.Issuances;
using Issuant.Application.Signing;
using Issuant.Domain.Types;

namespace Issuant.Application.CredentialFormats;

/// <param name="AskedAs">The format's name in the wallet's request, where it used an older one.</param>
internal sealed record Unsigned(TypeVersion Type, JsonObject Claims, Holder Holder, DateTimeOffset IssuedAt, DateTimeOffset ExpiresAt, Guid ListId, int Index, string? AskedAs)
{
    public DateTimeOffset? NotBefore { get; init; }
}

/// <summary>All that differs between credential formats. A new one is a class here and a line in <see cref="FormatShelf"/>.</summary>
internal interface ICredentialFormat
{
    string Name { get; }

    /// <summary>What draft 13 called it.</summary>
    string OldName { get; }

    /// <summary>The member that claim paths start from, if not the top.</summary>
    string? ClaimsRoot { get; }

    /// <summary>The metadata member that says which type a configuration is.</summary>
    KeyValuePair<string, JsonNode?> Identify(string typeCode);

    /// <summary>The reverse, for a request that names a type by that member.</summary>
    string? TypeCodeIn(JsonObject request);

    string Sign(Unsigned credential, Signer signer);
}

internal sealed class FormatShelf(PublicUrls urls)
{
    public static readonly string[] Names = [SdJwtVc.Id, JwtVcJson.Id];

    private readonly ICredentialFormat[] _formats = [new SdJwtVc(urls), new JwtVcJson(urls)];

    public ICredentialFormat Of(TypeDefinition type) => Find(type.Format) ?? throw new InvalidOperationException($"{type.Code} has a format that this version does not know.");

    public ICredentialFormat? Find(string name) => Array.Find(_formats, format => format.Name == name || format.OldName == name);
}
