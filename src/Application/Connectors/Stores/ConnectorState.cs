using System.Text.Json;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Domain;

namespace Issuant.Application.Connectors.Stores;

/// <summary>How far one model has been read.</summary>
/// <param name="Since">
/// By the registry's clock. Every change before it is stored, unless it committed very late.
/// </param>
/// <param name="Begun">By that clock too, when the model was first read.</param>
internal sealed record ModelMark(DateTimeOffset Since, DateTimeOffset Begun)
{
    /// <summary>The plan of its last whole sweep. Under any other, the model is in a first pass.</summary>
    public string? Signature { get; init; }

    public DateTimeOffset? SweptAt { get; init; }
}

/// <summary>The connector's place, which the next node takes up.</summary>
internal sealed class ConnectorState
{
    public required DateTimeOffset FirstStartedAt { get; init; }

    public DatabaseIdentity? Database { get; set; }

    /// <summary>One that answers in its place, and waits to be accepted.</summary>
    public DatabaseIdentity? OtherDatabase { get; set; }

    public Dictionary<string, ModelMark> Marks { get; init; } = [];

    public string? Protocol { get; set; }

    public PassReport? LastPass { get; set; }

    /// <summary>The last pass that found anything, since most find nothing.</summary>
    public PassReport? LastBusyPass { get; set; }

    /// <summary>The start of the last poll that read every model.</summary>
    public DateTimeOffset? CaughtUpAt { get; set; }

    public TimeSpan LagAt(DateTimeOffset now) =>
        TimeSpan.FromTicks(Math.Max(0, (now - (CaughtUpAt ?? FirstStartedAt)).Ticks));
}

internal sealed class StateStore(Database database, ServiceKeys keys)
{
    private const string Context = "registry-state";

    public async Task<ConnectorState?> LoadAsync(CancellationToken cancellation)
    {
        var stored = await database.Shared.QueryAsync(
            "select content from vault.registry_state", [], row => new Sealed(row.GetString(0)), cancellation);
        return stored is [var content]
            ? JsonSerializer.Deserialize<ConnectorState>(keys.Tokens.Open(content, Context), StoredJson.Options)
            : null;
    }

    public Task SaveAsync(ConnectorState state, CancellationToken cancellation)
    {
        var content = keys.Tokens.Seal(JsonSerializer.SerializeToUtf8Bytes(state, StoredJson.Options), Context);
        return database.Shared.ExecuteAsync(
            "insert into vault.registry_state values (true, $1) on conflict (only_row) do update set content = $1",
            [content.Base64],
            cancellation);
    }
}
