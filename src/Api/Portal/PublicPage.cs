using Issuant.Api.Web;
using Issuant.Application;
using Issuant.Application.People;
using Issuant.Formats;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Core.Infrastructure;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Issuant.Api.Portal;

/// <summary>A page for the public, in their language. Its layout is Pages/My/_Public.cshtml.</summary>
[ExplainStaleForms]
[RequestSizeLimit(16 * 1024)]
internal abstract class PublicPage : PageModel
{
    private const string LanguageCookie = "issuant.language";

    public Wording Text { get; private set; } = null!;

    public PublicUrls Urls => HttpContext.RequestServices.GetRequiredService<PublicUrls>();

    /// <summary>What to tell the reader first: the end of a text's name that starts with "notice.".</summary>
    public string? Notice { get; protected set; }

    public string Href(string path) => Urls.Path + path;

    /// <summary>This page, with one parameter changed.</summary>
    public string HrefWith(string name, string value) =>
        Request.Path + new QueryBuilder(Request.Query.Where(pair => pair.Key != name && pair.Key != "handler")) { { name, value } }.ToQueryString();

    public override async Task OnPageHandlerExecutionAsync(PageHandlerExecutingContext context, PageHandlerExecutionDelegate next)
    {
        // The framework would show the page with nothing loaded.
        if (context.HandlerMethod is null)
        {
            context.Result = StatusCode(StatusCodes.Status405MethodNotAllowed);
            return;
        }

        SpeakTo(HttpContext.Features.Get<Application.Portal.PortalSession>()?.Person);
        if (Request.Query["lang"] == Text.Language)
            SetCookie(LanguageCookie, Text.Language, "/", TimeSpan.FromDays(30));
        if (Request.Query["notice"] is [{ } notice] && Text.Has($"notice.{notice}"))
            Notice = notice;
        await next();
    }

    /// <summary>The reader's own choice comes first, then the language on file, then the browser's.</summary>
    public static Wording WordingFor(HttpContext context, Person? person) => context.RequestServices.GetRequiredService<PageTexts>().For(
    [
        context.Request.Query["lang"].FirstOrDefault(), context.Request.Cookies[LanguageCookie], person?.Profile().Text("lang"),
        .. context.Request.GetTypedHeaders().AcceptLanguage.OrderByDescending(accepted => accepted.Quality ?? 1).Select(accepted => accepted.Value.Value),
    ]);

    protected void SpeakTo(Person? person) => Text = WordingFor(HttpContext, person);

    protected void SetCookie(string name, string value, string path, TimeSpan lifetime) =>
        Response.Cookies.Append(name, value, new CookieBuilder { MaxAge = lifetime }.Restrict(name, Urls, path).Build(HttpContext));

    protected PageResult PageWith(int status, string? notice = null)
    {
        Notice = notice;
        return new() { StatusCode = status };
    }

    /// <summary>A form whose anti-forgery token fails would otherwise end on an empty page.</summary>
    [AttributeUsage(AttributeTargets.Class)]
    private sealed class ExplainStaleFormsAttribute : Attribute, IAlwaysRunResultFilter
    {
        public void OnResultExecuting(ResultExecutingContext context)
        {
            var request = context.HttpContext.Request;
            if (context.Result is IAntiforgeryValidationFailedResult)
                context.Result = new RedirectResult(request.Path + new QueryBuilder(request.Query.Where(pair => pair.Key is not ("handler" or "notice"))) { { "notice", "stale-form" } }.ToQueryString());
        }

        public void OnResultExecuted(ResultExecutedContext context)
        {
        }
    }
}
