using FluentValidation;
using Microsoft.Extensions.DependencyInjection;
using Wolverine;
using Wolverine.Runtime.Handlers;

namespace Issuant.Application.Commands;

internal static class CommandRegistration
{
    /// <summary>Finds every handler and validator in this project, so that a new command needs no wiring.</summary>
    public static void AddCommands(this WolverineOptions wolverine)
    {
        var contracts =
            from type in typeof(CommandRegistration).Assembly.GetTypes()
            where type is { IsAbstract: false, IsGenericType: false }
            from contract in type.GetInterfaces()
            where contract.IsGenericType
            select (type, contract, kind: contract.GetGenericTypeDefinition());

        foreach (var (type, contract, kind) in contracts.Where(found => found.kind == typeof(IHandler<,>) || found.kind == typeof(IValidator<>)))
        {
            wolverine.Services.AddSingleton(contract, type);
            if (kind == typeof(IHandler<,>))
                typeof(CommandRegistration).GetMethod(nameof(AddHandler))!.MakeGenericMethod(contract.GenericTypeArguments).Invoke(null, [wolverine]);
        }
    }

    public static void AddHandler<TCommand, TResult>(WolverineOptions wolverine)
        where TCommand : Command<TResult> =>
        wolverine.AddMessageHandler((MessageHandler<TCommand>)new ValidatingHandler<TCommand, TResult>());
}
