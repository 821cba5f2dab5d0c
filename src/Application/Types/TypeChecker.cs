using FluentValidation;
using Issuant.Application.Commands;
using Issuant.Application.Jq;
using Issuant.Application.Types.Files;
using Issuant.Domain;
using Issuant.Domain.Types;

namespace Issuant.Application.Types;

/// <summary>Finds all that is wrong with a type by itself: its settings, and whatever jq will not compile.</summary>
internal sealed class TypeChecker(IValidator<TypeDefinition> validator, JqRunner jq)
{
    public async Task<Outcome<TypeFile>> ReadAsync(string source, CancellationToken cancellation)
    {
        var file = TypeFile.Read(source);
        foreach (var type in file.Refusal is null ? file.Value.Types : [])
        {
            if (await RefuseAsync(type.Definition, cancellation) is { } refusal)
                return type.Findings.Locate(refusal);
        }

        return file;
    }

    public async Task<Refusal?> RefuseAsync(TypeDefinition type, CancellationToken cancellation)
    {
        if (validator.Refuse(type) is { } refusal)
            return refusal;

        (string Field, string? Expression)[] all =
        [
            ("eligibleWhen", type.EligibleWhen), ("suspendWhen", type.SuspendWhen), ("revocationCause", type.RevocationCause),
            ("notBefore", type.NotBefore), ("notAfter", type.NotAfter), ("mapping", type.Mapping),
            .. type.Checks.Select((check, i) => ($"checks[{i}].condition", (string?)check.Condition)),
        ];
        var given = all.Where(part => part.Expression is not null).Select(part => (part.Field, Expression: CompiledType.Ended(part.Expression!))).ToArray();

        // Starting jq is slow, so each expression is tried alone only if they do not compile together.
        var unfit = WhyNoProgram(type);
        if (unfit is null && await jq.CheckAsync(string.Concat(given.Select(part => $"({part.Expression}),")) + "null", cancellation) is null)
            return null;

        List<FieldError> errors = [];
        foreach (var (field, expression) in given)
        {
            if (await jq.CheckAsync(expression, cancellation) is { } error)
                errors.Add(new(field, $"In the expression, {error}."));
        }

        return errors.Count > 0 ? Refusal.Invalid(errors) : unfit is null ? null : Refusal.Invalid("mapping", unfit);
    }

    private static string? WhyNoProgram(TypeDefinition type)
    {
        try
        {
            _ = new CompiledType(type);
            return null;
        }
        catch (FormatException problem)
        {
            return problem.Message;
        }
    }
}
