using Microsoft.AspNetCore.Html;

namespace Issuant.Api.Portal;

/// <summary>Each goes beside words, for people who read slowly, and never in their place.</summary>
internal static class Icons
{
    public static readonly HtmlString Card = Draw("M3 5h18v14H3zM3 10h18M7 15h4");
    public static readonly HtmlString Tick = Draw("M4 13l5 5L20 7");
    public static readonly HtmlString Cross = Draw("M6 6l12 12M18 6L6 18");
    public static readonly HtmlString Pause = Draw("M9 5v14M15 5v14");
    public static readonly HtmlString Clock = Draw("M12 3a9 9 0 1 0 .01 0zM12 7v5l3 3");
    public static readonly HtmlString Plus = Draw("M12 5v14M5 12h14");
    public static readonly HtmlString Phone = Draw("M7 2h10v20H7zM11 18h2");
    public static readonly HtmlString Message = Draw("M3 4h18v13H9l-6 4zM8 9h8M8 13h5");
    public static readonly HtmlString Lock = Draw("M5 11h14v10H5zM8 11V7a4 4 0 0 1 8 0v4");
    public static readonly HtmlString Warning = Draw("M12 3L2 21h20zM12 10v5M12 18v.01");

    private static HtmlString Draw(string path) => new($"""<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="{path}"/></svg>""");
}
