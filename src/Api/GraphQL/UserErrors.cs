using Issuant.Api.Http;
using Issuant.Application.Commands;
using Issuant.Domain;

namespace Issuant.Api.GraphQL;

[GraphQLName("Error")]
[GraphQLDescription("Why a command was refused.")]
internal interface IUserError
{
    [GraphQLDescription("For people.")]
    string Message { get; }

    [GraphQLDescription("For programs, as in NOT_ELIGIBLE.")]
    string Code { get; }
}

internal abstract class UserError(Refusal refusal) : IUserError
{
    [GraphQLDescription("For people.")]
    public string Message => refusal.Message;

    [GraphQLDescription("For programs, as in NOT_ELIGIBLE.")]
    public string Code => refusal.Code.Spelled();
}

[GraphQLDescription("The input is malformed or over a limit.")]
internal sealed class InvalidInputError(Refusal refusal) : UserError(refusal)
{
    [GraphQLDescription("The fields at fault.")]
    [HotChocolate.CostAnalysis.Types.ListSize(AssumedSize = 10)]
    public IReadOnlyList<string> Fields { get; } = [.. refusal.Fields.Select(error => error.Field)];
}

[GraphQLDescription("The input names something that does not exist.")]
internal sealed class NotFoundError(Refusal refusal) : UserError(refusal);

[GraphQLDescription("A rule forbids it, as things stand.")]
internal sealed class RuleError(Refusal refusal) : UserError(refusal);

internal static class UserErrors
{
    public static async Task<FieldResult<TPayload, InvalidInputError, NotFoundError, RuleError>> AnswerAsync<T, TPayload>(this Task<Outcome<T>> sent, Func<T, TPayload> payload)
    {
        var outcome = await sent;
        return outcome.Refusal switch
        {
            null => new(payload(outcome.Value)),
            { Code: RefusalCode.InvalidInput } refusal => new(new InvalidInputError(refusal)),
            { Code: RefusalCode.NotFound or RefusalCode.UnknownType } refusal => new(new NotFoundError(refusal)),
            var refusal => new(new RuleError(refusal)),
        };
    }
}
