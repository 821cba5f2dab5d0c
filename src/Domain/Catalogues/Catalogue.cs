using System.Collections.Immutable;
using Issuant.Domain.Records;
using Issuant.Domain.Types;

namespace Issuant.Domain.Catalogues;

internal enum Role
{
    Registry,
    Verifier,
    Operator,
    Auditor,
    Admin,
}

internal sealed record ApiKey(Guid Id, string Name, Role Role, string Hash, Stamp Created, Stamp? Revoked = null);

internal sealed record SigningKey(Guid Id, string Algorithm, string PublicJwk, Stamp Added, Stamp? Compromised = null);

/// <summary>The issuer's own set-up: models, types and keys. One short stream, which every node keeps in memory.</summary>
internal sealed record Catalogue
{
    public static readonly Guid StreamId = new("5b0c1f0e-8d57-4c0b-9a43-6f1d2e7c9a10");
    public static readonly Catalogue Empty = new();

    public long Version { get; private init; }

    public ImmutableSortedDictionary<string, ImmutableList<ModelDefined>> Models { get; private init; } = Sorted<ImmutableList<ModelDefined>>();

    public ImmutableSortedDictionary<string, CredentialType> Types { get; private init; } = Sorted<CredentialType>();

    public ImmutableList<SigningKey> SigningKeys { get; private init; } = [];

    public ImmutableDictionary<Guid, ApiKey> ApiKeys { get; private init; } = [];

    /// <summary>From each alias to its model. One dropped from a file stays, as records were sent under it.</summary>
    public ImmutableSortedDictionary<string, string> Aliases { get; private init; } = Sorted<string>();

    /// <summary>The name that a model's records are stored under.</summary>
    public string Resolve(string name) => Models.ContainsKey(name) ? name : Aliases.GetValueOrDefault(name, name);

    /// <summary>A model that nobody has described has the defaults.</summary>
    public SourceModel Model(string name) =>
        Models.GetValueOrDefault(Resolve(name))?[^1].Model ?? new SourceModel(name);

    public string ModelOf(CredentialType type) => Resolve(type.Current.Definition.SourceModel);

    public IEnumerable<CredentialType> TypesOf(string model) =>
        Types.Values.Where(type => ModelOf(type) == Resolve(model));

    public SigningKey? CurrentKey(string algorithm) => SigningKeys.FindLast(key => key.Algorithm == algorithm);

    public SigningKey Key(Guid id) => SigningKeys.Single(key => key.Id == id);

    public Catalogue Evolve(CatalogueEvent happened) => (happened switch
    {
        ModelDefined e => WithModel(e),
        TypeDefined e => this with { Types = Types.SetItem(e.Definition.Code, WithVersion(e)) },
        TypeRetired e when Types.TryGetValue(e.Code, out var type) => this with { Types = Types.SetItem(e.Code, type with { Retired = e.Stamp }) },
        SigningKeyCompromised e when SigningKeys.Find(key => key.Id == e.KeyId) is { } key => this with { SigningKeys = SigningKeys.Replace(key, key with { Compromised = e.Stamp }) },
        SigningKeyAdded e => this with { SigningKeys = SigningKeys.Add(new(e.KeyId, e.Algorithm, e.PublicJwk, e.Stamp)) },
        ApiKeyCreated e => this with { ApiKeys = ApiKeys.Add(e.KeyId, new(e.KeyId, e.Name, e.Role, e.Hash, e.Stamp)) },
        ApiKeyRevoked e when ApiKeys.TryGetValue(e.KeyId, out var key) => this with { ApiKeys = ApiKeys.SetItem(e.KeyId, key with { Revoked = e.Stamp }) },
        _ => throw new OutOfOrderException(happened),
    }) with
    { Version = Version + 1 };

    private Catalogue WithModel(ModelDefined defined)
    {
        var name = defined.Model.Name;
        var versions = Models.GetValueOrDefault(name) ?? [];
        var aliases = (defined.Model.Aliases ?? []).Select(alias => KeyValuePair.Create(alias, name));
        return this with { Models = Models.SetItem(name, versions.Add(defined)), Aliases = Aliases.SetItems(aliases) };
    }

    private CredentialType WithVersion(TypeDefined e) =>
        new((Types.GetValueOrDefault(e.Definition.Code)?.Versions ?? []).Add(new(e.Version, e.Definition, e.Stamp)));

    private static ImmutableSortedDictionary<string, T> Sorted<T>() => ImmutableSortedDictionary.Create<string, T>(StringComparer.Ordinal);
}
