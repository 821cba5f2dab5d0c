using System.Diagnostics;
using System.Text.Json;
using FluentValidation;
using Issuant.Application.Monitoring;
using Issuant.Domain;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Wolverine.Runtime;
using Wolverine.Runtime.Handlers;

namespace Issuant.Application.Commands;

/// <summary>
/// Puts a command's validator in front of its handler. Wolverine takes this ready-made, so it compiles no code at
/// start-up and handlers can stay internal.
/// </summary>
internal sealed class ValidatingHandler<TCommand, TResult> : MessageHandler<TCommand>
    where TCommand : Command<TResult>
{
    public override void ConfigureChain(HandlerChain chain) => chain.SuccessLogLevel = chain.ProcessingLogLevel = LogLevel.None;

    protected override async Task HandleAsync(TCommand message, MessageContext context, CancellationToken cancellation)
    {
        using var span = Telemetry.Spans.StartActivity(typeof(TCommand).Name);
        // Until it ends otherwise. A fault's own text stays out of the span.
        span?.SetStatus(ActivityStatusCode.Error);

        var services = context.Runtime.Services;
        Outcome<TResult> outcome = services.GetService<IValidator<TCommand>>()?.Refuse(message) is { } refusal
            ? refusal
            : await services.GetRequiredService<IHandler<TCommand, TResult>>().HandleAsync(message, cancellation);

        span?.SetStatus(ActivityStatusCode.Unset);
        if (outcome.Refusal is { } refused)
            Telemetry.Refused(refused, span);

        if (context.Envelope?.ReplyRequested is not null)
            await context.EnqueueCascadingAsync(outcome);
    }
}

internal static class Validation
{
    public static Refusal? Refuse<T>(this IValidator<T> validator, T input) => validator.Validate(input) is { IsValid: false } result
        ? Refusal.Invalid([.. result.Errors.Select(error => new FieldError(CamelCase(error.PropertyName), error.ErrorMessage))])
        : null;

    /// <summary>PostgreSQL's jsonb cannot hold a NUL, and no real text does.</summary>
    public static IRuleBuilderOptions<T, string?> Text<T>(this IRuleBuilder<T, string?> rule, int maxLength) =>
        rule.MaximumLength(maxLength).WithMessage($"Must be at most {maxLength} characters.")
            .Must(text => text?.Contains('\0') is not true).WithMessage("Must not hold a NUL character.");

    public static IRuleBuilderOptions<T, string?> RequiredText<T>(this IRuleBuilder<T, string?> rule, int maxLength) =>
        rule.NotEmpty().WithMessage("Is required.").Text(maxLength);

    private static string CamelCase(string path) => string.Join('.', path.Split('.').Select(JsonNamingPolicy.CamelCase.ConvertName));
}
