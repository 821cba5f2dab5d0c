using System.Text.Json.Nodes;
using Issuant.Application.People;
using Issuant.Domain;
using Issuant.Domain.Records;
using Issuant.Formats;

namespace Issuant.Application.Records;

/// <summary>What a record's events hold sealed: its key and its fields, with empty ones left out.</summary>
internal sealed record RecordContent(string Key, JsonObject Fields)
{
    public static RecordContent Open(RegistryRecord record, Person owner) => Open(record.Id, record.Version, record.Content, owner);

    public static RecordContent Open(Guid recordId, int version, Sealed content, Person owner)
    {
        var opened = owner.OpenJson(content, $"record/{recordId}/{version}");
        return new(opened.Text("key")!, opened["fields"]!.AsObject());
    }

    public Sealed Seal(Guid recordId, int version, Person owner) =>
        owner.SealJson(new JsonObject { ["key"] = Key, ["fields"] = Fields.DeepClone() }, $"record/{recordId}/{version}");

    public bool IsNewerThan(IncomingRecord incoming) =>
        FieldValues.Moment(Fields.Text(ModelShape.WriteDate)) > FieldValues.Moment(incoming.Fields.Text(ModelShape.WriteDate));
}
