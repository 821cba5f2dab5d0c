using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Core.Infrastructure;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Issuant.Api.ConsolePages;

/// <summary>What is shown in place of a page.</summary>
internal sealed record Problem(int Status, string Title, string Advice)
{
    public static readonly Problem Forbidden =
        new(StatusCodes.Status403Forbidden, "Your role does not allow this", "Ask an administrator if you need it for your work.");

    public static Problem Missing(string what, DateOnly? asOf = null) => new(
        StatusCodes.Status404NotFound, $"There is no such {what}", asOf is null ? "Check the address, or use the search." : "It may not have existed yet on the date that you chose.");

    public static Problem From(Node error) => error["extensions"]["code"].Text switch
    {
        ErrorCodes.Authentication.NotAuthorized => Forbidden,
        "UNAVAILABLE" => new(StatusCodes.Status503ServiceUnavailable, "The database is away or busy", "Try again in a moment."),
        "INTERNAL" => new(StatusCodes.Status500InternalServerError, "Something went wrong here", "The service's log has the details."),
        _ => new(StatusCodes.Status400BadRequest, "That could not be answered", $"{error["message"]}"),
    };

    public PartialViewResult ToResult() => new()
    {
        ViewName = "/Pages/Admin/_Problem.cshtml",
        StatusCode = Status,
        ViewData = new ViewDataDictionary<Problem>(new EmptyModelMetadataProvider(), new()) { Model = this },
    };
}

// Its text can quote what someone typed, so it stays out of the exception's own.
internal sealed class ProblemException(Problem problem) : Exception
{
    public Problem Problem => problem;
}

/// <summary>Says why a form failed its anti-forgery check, where the framework would send an empty page.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ExplainsStaleFormsAttribute : Attribute, IAlwaysRunResultFilter
{
    public void OnResultExecuting(ResultExecutingContext context)
    {
        if (context.Result is IAntiforgeryValidationFailedResult)
        {
            context.Result = new Problem(
                StatusCodes.Status400BadRequest, "That form was not accepted", "It was opened before you last signed in, or it is too large. Nothing was changed. Open the page again.").ToResult();
        }
    }

    public void OnResultExecuted(ResultExecutedContext context)
    {
    }
}
