using System.Text.Json;
using System.Text.Json.Nodes;
using Issuant.Application.Ledgers;
using Issuant.Application.Records;
using Issuant.Application.Storage;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Webhooks;

internal sealed record Notice(string Id, string Body)
{
    public override string ToString() => Id;
}

/// <summary>Writes a webhook's body when it is sent, so that the record's key is never queued. Every attempt gives the same bytes.</summary>
internal sealed class Notices(Database database)
{
    public async Task<Notice> WriteAsync(Delivery delivery, OpenFile found, CancellationToken cancellation)
    {
        // Its place in the record's stream: retries reorder notices, and nodes' clocks differ.
        var versions = await database.Shared.QueryAsync(
            "select version from issuant.mt_events where stream_id = $1 and type = 'delivery_queued' and (data ->> 'deliveryId')::uuid = $2",
            [delivery.RecordId, delivery.Id], row => row.GetInt64(0), cancellation);

        var credential = found.File.Credential(delivery.CredentialId.GetValueOrDefault());
        var data = new JsonObject
        {
            ["credentialId"] = credential.Id,
            ["credentialType"] = credential.Issuance.Basis.Type,
            ["model"] = found.File.Record.Model,
            ["key"] = RecordContent.Open(found.File.Record, found.Owner).Key,
            ["version"] = versions.Single(),
        };
        if (delivery.Content is DeliveryContent.Revoked)
            data["cause"] = JsonNamingPolicy.SnakeCaseUpper.ConvertName($"{credential.Revocation.RevokedFor}");

        var body = new JsonObject { ["type"] = $"credential.{delivery.Content.ToString().ToLowerInvariant()}", ["timestamp"] = delivery.Queued.At.UtcDateTime, ["data"] = data };
        return new($"msg_{delivery.Id:N}", body.ToJsonString());
    }
}
