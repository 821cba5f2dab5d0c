using System.Text.Json.Nodes;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Connectors.Plans;
using Issuant.Application.Connectors.Stores;

namespace Issuant.Application.Connectors.Passes;

/// <summary>
/// A rule can hide what a visible row links to. The link then holds only an id, which keeps what is stored of it.
/// </summary>
internal sealed class HiddenLinks(OdooClient odoo)
{
    public static ListItem[] ItemsIn(Source root, JsonObject record) =>
    [
        .. from name in root.Links.Keys
           from item in record[name] as JsonArray ?? []
           select new ListItem(name, (long)item!["id"]!),
    ];

    public static IEnumerable<string> Warnings(Source root, JsonObject record)
    {
        foreach (var (name, target) in root.Links.Where(link => link.Value.Fields.Count > 0))
        {
            JsonNode?[] linked = record[name] is JsonArray items ? [.. items] : [record[name]];
            if (linked.Any(row => row is JsonObject { Count: 1 }))
                yield return $"{name}: A rule hides its row of {target.Model} from the account.";
        }
    }

    /// <summary>Odoo leaves a hidden row out of a list, so that a hidden payment would look undone.</summary>
    public async Task PutBackAsync(Source root, RowInHand[] rows, CancellationToken cancellation)
    {
        var gone =
            from row in rows
            from item in row.Before.Items.Except(ItemsIn(root, row.Read.Record!))
            where row.Read.Record![item.List] is JsonArray && root.Links.ContainsKey(item.List)
            group (item.Id, List: row.Read.Record![item.List]!.AsArray()) by item.List;

        foreach (var items in gone)
        {
            long[] ids = [.. items.Select(item => item.Id).Distinct()];
            var absent = await AbsentRows.AskAsync(odoo, root.Links[items.Key], ids, cancellation);
            foreach (var (id, list) in items.Where(item => absent.Hidden.Contains(item.Id)))
                list.Add(new JsonObject { ["id"] = id });
        }
    }
}
