using HotChocolate.Execution;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.GraphQL;

/// <summary>Logs a resolver's fault, which the caller sees only as a code.</summary>
internal sealed partial class FaultFilter(ILogger<FaultFilter> logger) : IErrorFilter
{
    public IError OnError(IError error)
    {
        // HotChocolate's own exceptions are about the query, and can quote it.
        if (error.Exception is null or GraphQLException or HotChocolate.Language.SyntaxException or OperationCanceledException || error.Code is not null)
            return error;

        LogFault(error.Exception);
        return Pools.IsPassing(error.Exception) ? error.WithMessage("The database is away or busy. Try again.").WithCode("UNAVAILABLE") : error.WithCode("INTERNAL");
    }

    [LoggerMessage(LogLevel.Error, "A GraphQL field failed.")]
    private partial void LogFault(Exception fault);
}
