using System.Text.Json.Nodes;

namespace Issuant.Application.Jq;

/// <summary>What one expression gave. An error can quote the record, so it belongs in no log and no event.</summary>
internal readonly record struct JqResult(JsonNode? Value, string? Error);
