using System.Globalization;
using Issuant.Api.Types;
using Issuant.Application.Catalogues;
using Issuant.Domain;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc.Rendering;

namespace Issuant.Api.ConsolePages;

/// <summary>How values look on every page. Whatever is put into markup here is escaped.</summary>
internal static class Show
{
    /// <summary>RECORD_DELETED and record_deleted become "Record deleted".</summary>
    public static string Words(string? code) => code is [var first, .. var rest]
        ? (char.ToUpperInvariant(first) + rest.ToLowerInvariant().Replace('_', ' ')).Replace("Api ", "API ", StringComparison.Ordinal).Replace(" pin ", " PIN ", StringComparison.Ordinal).Replace("Sms", "SMS", StringComparison.Ordinal)
        : "";

    public static string Words(Node code) => Words(code.Text);

    /// <summary>What a delivery carries, and how.</summary>
    public static string Message(Node delivery) => delivery["channel"].Is("WEBHOOK")
        ? $"Webhook: {delivery["content"].Text?.ToLowerInvariant()}"
        : $"{Words(delivery["channel"])}: {(delivery["content"].Is("PIN") ? "the PIN" : "the link")}";

    public static string Report(Node walletReport) => walletReport.Text switch
    {
        "ACCEPTED" => "The wallet stored it.",
        "FAILED" => "The wallet could not store it.",
        "DELETED" => "The person turned it down.",
        _ => "The wallet has not said.",
    };

    public static string Count(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>The end of an id, because its start is a time that many share.</summary>
    public static string Short(Node id) => id.Text is { Length: > 8 } text ? text[^8..] : $"{id}";

    public static string Day(DateTimeOffset time) => time.UtcDateTime.ToString("d MMM yyyy", CultureInfo.InvariantCulture);

    public static IHtmlContent Time(Node time) => time.Exists
        ? Markup($"""<time datetime="{time}">{Day(time.Time)}, {time.Time.UtcDateTime.ToString("HH:mm", CultureInfo.InvariantCulture)}</time>""")
        : HtmlString.Empty;

    public static IHtmlContent Badge(Node state) => Badge(Words(state), state.Text switch
    {
        "VALID" or "REDEEMED" or "FINISHED" or "CURRENT" or "SENT" => "good",
        "PENDING" or "RUNNING" or "COUNTING" or "READY" or "QUEUED" => "info",
        "SUSPENDED" or "LOCKED" or "DELAYED" => "warn",
        "REVOKED" or "COMPROMISED" or "FAILED" => "bad",
        _ => "plain",
    });

    public static IHtmlContent Badge(string text, string tone) => Markup($"""<span class="badge {tone}">{text}</span>""");

    /// <summary>The person's name for those who may see it, and else their pseudonym.</summary>
    public static IHtmlContent Person(this IHtmlHelper html, Node owned) => Markup(
        $"""<a href="{html.To("people", owned["pseudonym"])}"><bdi>{owned["subjectName"].Text ?? owned["subjectId"].Text ?? $"Person {Short(owned["pseudonym"])}"}</bdi></a>""");

    /// <summary>What a wallet calls the type of an offer, a credential or a batch.</summary>
    public static string TypeName(this IHtmlHelper html, Node typed) => typed["credentialType"].Text is not { } code ? "All types"
        : html.ViewContext.HttpContext.RequestServices.GetRequiredService<CatalogueCache>().Latest.Types.TryGetValue(code, out var type) ? new CredentialTypeNode(type).Name
        : code;

    public static IHtmlContent Actor(this IHtmlHelper html, Node actor, Node name = default) => Markup($"""<bdi title="{actor}">{name.Text ?? actor.Text switch
    {
        Actors.Wallet => "The wallet",
        Actors.Person => "The person",
        Actors.System => "Issuant",
        Actors.Connector => "The connector",
        Actors.AdminKey => "Admin key",
        var you when you == html.ViewContext.HttpContext.User.Identity?.Name => "You",
        { } staff when staff.StartsWith(Actors.StaffPrefix, StringComparison.Ordinal) => $"Staff {Short(actor)}",
        { } key when key.StartsWith("api-key:", StringComparison.Ordinal) => $"API key {Short(actor)}",
        var other => other,
    }}</bdi>""");

    /// <param name="path">Under /admin.</param>
    public static string To(this IHtmlHelper html, string path) => $"{ConsoleServices.PathOf(html.ViewContext.HttpContext)}/{path}".TrimEnd('/');

    /// <summary>One thing's page, at the same as-of date as this one.</summary>
    public static string To(this IHtmlHelper html, string section, Node id) =>
        html.To($"{section}/{Uri.EscapeDataString($"{id}")}") + (html.ViewContext.HttpContext.Request.Query["asOf"] is [{ Length: > 0 } day] ? QueryString.Create("asOf", day) : QueryString.Empty);

    /// <summary>This page from the top of its list, with one parameter changed or taken away.</summary>
    public static string With(this IHtmlHelper html, string name, string? value)
    {
        var request = html.ViewContext.HttpContext.Request;
        var query = new QueryBuilder(request.Query.Where(pair => pair.Key != name && pair.Key is not ("after" or "done" or "handler")));
        if (value is not null)
            query.Add(name, value);
        return request.Path + query.ToQueryString();
    }

    /// <summary>A link that is one of a set, of which the current one is marked.</summary>
    public static IHtmlContent Choice(string url, string text, bool isCurrent) =>
        Markup($"""<a href="{url}" aria-current="{(isCurrent ? "page" : "false")}">{text}</a>""");

    private static IHtmlContentBuilder Markup(FormattableString html) => new HtmlContentBuilder().AppendFormat(CultureInfo.InvariantCulture, html.Format, html.GetArguments()!);
}
