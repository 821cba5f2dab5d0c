using System.Text.Json;
using HotChocolate.Execution;
using Issuant.Api.Access;
using Issuant.Application;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Issuant.Api.ConsolePages;

/// <summary>A page that knows only what GraphQL tells the signed-in person, and does only what GraphQL lets them.</summary>
[ExplainsStaleForms]
internal abstract class ConsolePage : PageModel
{
    protected const string Unconfirmed = "Tick the box to confirm.";

    /// <summary>What the page's query gave.</summary>
    public Node Data { get; protected set; }

    /// <summary>Why the form that was just sent was refused.</summary>
    public string? Refusal { get; private set; }

    [BindProperty(SupportsGet = true)]
    public DateOnly? AsOf { get; set; }

    public bool IsOperator => User.Has(nameof(Role.Operator));

    public bool IsAdmin => User.Has(nameof(Role.Admin));

    /// <summary>The past cannot be acted on.</summary>
    public bool MayAct => IsOperator && AsOf is null;

    /// <summary>The end of the as-of day in UTC, or now if that is sooner.</summary>
    protected DateTimeOffset? AsOfTime => AsOf is { } day
        ? new[] { new DateTimeOffset(day, new(23, 59, 59, 999), TimeSpan.Zero), Service<TimeProvider>().GetUtcNow() }.Min()
        : null;

    public override async Task OnPageHandlerExecutionAsync(PageHandlerExecutingContext context, PageHandlerExecutionDelegate next)
    {
        if (context.HandlerMethod is null)
        {
            context.Result = Problem.Missing("page").ToResult();
        }
        else if (ModelState.FirstOrDefault(field => field.Value?.Errors.Count > 0).Key is { } field)
        {
            context.Result = new Problem(StatusCodes.Status400BadRequest, "That could not be read", $"The value given for {field} is not of the right kind.").ToResult();
        }
        else if (await next() is { Exception: ProblemException stop } executed)
        {
            (executed.Result, executed.ExceptionHandled) = (stop.Problem.ToResult(), true);
        }
    }

    /// <summary>Runs a query, and ends the page on an error. $personal says whether the caller may see personal data.</summary>
    protected async Task<Node> QueryAsync(string document, object? variables = null)
    {
        var answer = await ExecuteAsync(document, variables);
        return answer["errors"].Items is [var error, ..] ? throw new ProblemException(Problem.From(error)) : answer["data"];
    }

    /// <summary>The one root field of a query, which must exist.</summary>
    protected async Task<Node> FindAsync(string field, string what, string document, object variables) =>
        (await QueryAsync(document, variables))[field] is { Exists: true } found ? found : throw new ProblemException(Problem.Missing(what, AsOf));

    /// <summary>Runs a query on what someone typed, so that an error belongs beside their form.</summary>
    protected async Task<(Node Data, string? Error)> TryQueryAsync(string document, object variables)
    {
        var answer = await ExecuteAsync(document, variables);
        return (answer["data"], answer["errors"].Items is [var error, ..] ? error["message"].Text : null);
    }

    /// <summary>Gives a mutation's payload, or sets <see cref="Refusal"/> and gives null.</summary>
    protected async Task<Node?> CommandAsync(string name, object? input, string selection = "")
    {
        var call = input is null ? $"{{ {name}" : $"($input: {char.ToUpperInvariant(name[0])}{name[1..]}Input!) {{ {name}(input: $input)";
        var payload = (await QueryAsync($$"""mutation {{call}} { {{selection}} errors { ... on Error { message } } } }""", input is null ? null : new { input }))[name];
        if (payload["errors"].Items is [])
            return payload;

        Refuse(string.Join('\n', payload["errors"].Items.Select(error => error["message"].Text)));
        return null;
    }

    protected void Refuse(string why) => (Refusal, Response.StatusCode) = (why, StatusCodes.Status422UnprocessableEntity);

    /// <summary>Refuses with <paramref name="why"/> unless the condition holds.</summary>
    protected bool Require(bool condition, string why)
    {
        if (!condition)
            Refuse(why);
        return condition;
    }

    /// <param name="path">Under /admin.</param>
    protected RedirectResult GoTo(string path) => Redirect($"{Service<PublicUrls>().Path}{ConsoleServices.Home}/{path}");

    protected T Service<T>() where T : notnull => HttpContext.RequestServices.GetRequiredService<T>();

    private async Task<Node> ExecuteAsync(string document, object? variables)
    {
        var values = JsonSerializer.SerializeToNode(variables ?? new { }, JsonSerializerOptions.Web)!;
        if (document.Contains("$personal", StringComparison.Ordinal))
            values["personal"] = IsOperator;

        var executor = await HttpContext.RequestServices.GetRequestExecutorAsync(cancellationToken: HttpContext.RequestAborted);
        await using var result = await executor.ExecuteAsync(
            OperationRequestBuilder.New().SetDocument(document).SetVariableValues(values.ToJsonString()).SetUser(User).Build(), HttpContext.RequestAborted);
        return Node.Parse(result.ToJson(withIndentations: false));
    }
}
