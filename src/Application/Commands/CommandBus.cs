using Wolverine.Runtime;

namespace Issuant.Application.Commands;

internal sealed class CommandBus(IWolverineRuntime wolverine)
{
    public Task<Outcome<T>> SendAsync<T>(Command<T> command, CancellationToken cancellation) =>
        new MessageBus(wolverine).InvokeAsync<Outcome<T>>(command, cancellation);
}
