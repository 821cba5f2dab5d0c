using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.Vault;
using Issuant.Domain.Catalogues;
using Issuant.Formats.Jose;

namespace Issuant.Application.Signing;

internal sealed record Signer(PrivateKey Key, string Kid)
{
    public JsonObject Header(string type) => new() { ["typ"] = type, ["kid"] = Kid };
}

/// <summary>The private halves of the catalogue's signing keys.</summary>
internal sealed class Signers(KeyStore store, PublicUrls urls)
{
    private readonly ConcurrentDictionary<Guid, Signer> _unwrapped = new();

    public static PublicJwk PublicHalf(SigningKey key) => PublicJwk.Parse(JsonNode.Parse(key.PublicJwk));

    public string Kid(PublicJwk key) => $"{urls.Did}#{key.Thumbprint}";

    public async ValueTask<Signer> GetAsync(SigningKey key, CancellationToken cancellation)
    {
        if (_unwrapped.TryGetValue(key.Id, out var known))
            return known;

        var unwrapped = PrivateKey.Import(key.Algorithm, await store.GetAsync($"signing/{key.Id}", cancellation));
        return _unwrapped.GetOrAdd(key.Id, new Signer(unwrapped, Kid(unwrapped.Public)));
    }

    /// <summary>The vault gets the key first: a key without its event is harmless, an event without its key is not.</summary>
    public async Task<SigningKeyAdded> GenerateAsync(string algorithm, Change change, CancellationToken cancellation)
    {
        using var key = PrivateKey.Generate(algorithm);
        var id = change.NewId();
        await store.GetOrAddAsync($"signing/{id}", key.Export(), cancellation);
        return new(id, algorithm, key.Public.ToJson().ToJsonString(), change.Stamp);
    }
}
