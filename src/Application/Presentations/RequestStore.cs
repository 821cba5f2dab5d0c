using System.Text.Json;
using System.Text.Json.Serialization;
using Issuant.Application.Storage;
using Issuant.Application.Vault;
using Issuant.Formats.Verification;

namespace Issuant.Application.Presentations;

/// <summary>Where someone showed a credential is not history, so these rows are sealed, short-lived and in no event.</summary>
internal sealed class RequestStore(Database database, ServiceKeys keys, TimeProvider clock)
{
    private static readonly JsonSerializerOptions Json = new() { Converters = { new JsonStringEnumConverter() } };

    public Task AddAsync(PresentationRequest request, string link, string asker, CancellationToken cancellation) => database.Shared.ExecuteAsync(
        "insert into vault.presentation_requests (id, link_lookup, asker_lookup, content, forget_at) values ($1, $2, $3, $4, $5)",
        [request.Id, LinkLookup(link), AskerLookup(request.Id, asker), Seal(request), request.ExpiresAt + PresentationRequest.Lifetime], cancellation);

    /// <summary>To anyone but its asker, a request does not exist.</summary>
    public Task<PresentationRequest?> FindAsync(Guid id, string asker, CancellationToken cancellation) =>
        ReadAsync("id = $2 and asker_lookup = $3", [id, AskerLookup(id, asker)], cancellation);

    public async Task<PresentationRequest?> FindPendingAsync(string link, CancellationToken cancellation) =>
        await ReadAsync("link_lookup = $2", [LinkLookup(link)], cancellation) is { } request && request.StateAt(clock.GetUtcNow()) is RequestState.Pending ? request : null;

    /// <summary>False if another answer came first, on any node. The answer takes the link with it.</summary>
    public async Task<bool> SettleAsync(PresentationRequest request, Finding finding, CancellationToken cancellation) => await database.Shared.ExecuteAsync(
        "update vault.presentation_requests set link_lookup = null, content = $2, forget_at = $3 where id = $1 and link_lookup is not null",
        [request.Id, Seal(request with { Finding = finding }), clock.GetUtcNow() + PresentationRequest.Lifetime], cancellation) == 1;

    private async Task<PresentationRequest?> ReadAsync(string condition, object[] values, CancellationToken cancellation) => (await database.Shared.QueryAsync(
        $"select id, content from vault.presentation_requests where forget_at > $1 and {condition}", [clock.GetUtcNow(), .. values],
        row => JsonSerializer.Deserialize<PresentationRequest>(keys.Tokens.Open(new(row.GetString(1)), $"presentation/{row.GetGuid(0)}"), Json), cancellation)).SingleOrDefault();

    private string Seal(PresentationRequest request) => keys.Tokens.Seal(JsonSerializer.SerializeToUtf8Bytes(request, Json), $"presentation/{request.Id}").Base64;

    private Guid LinkLookup(string link) => keys.Lookups.MacAsId($"presentation-link\0{link}");

    private Guid AskerLookup(Guid id, string asker) => keys.Lookups.MacAsId($"presentation-asker\0{id}\0{asker}");
}
