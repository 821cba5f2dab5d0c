using System.Text.Json.Nodes;
using Issuant.Formats;
using Issuant.Formats.Dids;
using Issuant.Formats.Jose;

namespace Issuant.Application.Issuances;

/// <summary>The stored form of a wallet's keys, while its credential waits for approval.</summary>
internal static class DeferredKeys
{
    public static JsonObject ToJson(IEnumerable<WalletKey> keys) =>
        new() { ["keys"] = new JsonArray([.. keys.Select(Write)]) };

    public static WalletKey[] Parse(JsonObject stored) =>
        [.. stored["keys"]!.AsArray().OfType<JsonObject>().Select(Read)];

    private static JsonObject Write(WalletKey key) => new()
    {
        ["jwk"] = key.Key.ToJson(),
        ["kid"] = key.Kid,
        // For a node that still runs version 0.1.0, during an upgrade.
        ["did"] = key.Kid is null ? null : KeyDid.WithoutFragment(key.Kid),
    };

    private static WalletKey Read(JsonObject stored)
    {
        var kid = stored.Text("kid");
        // Version 0.1.0 kept only the DID. It accepted one fragment for each, so that can be put back.
        if (kid is null && stored.Text("did") is { } did)
            kid = KeyDid.KeyIdOf(did);

        return new(PublicJwk.Parse(stored["jwk"]), kid);
    }
}
