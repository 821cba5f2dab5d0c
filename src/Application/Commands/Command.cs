using Issuant.Domain;

namespace Issuant.Application.Commands;

internal abstract record Command<TResult>
{
    /// <summary>The actor that its events will name.</summary>
    public required string By { get; init; }

    // Wolverine logs a failed command's text, and a record's default text is every field.
    public sealed override string ToString() => GetType().Name;
}

internal interface IHandler<in TCommand, TResult>
    where TCommand : Command<TResult>
{
    Task<Outcome<TResult>> HandleAsync(TCommand command, CancellationToken cancellation);
}

/// <summary>A result, or the refusal that took its place. Exceptions are for faults.</summary>
internal sealed class Outcome<T>
{
    private readonly T? _value;

    private Outcome(T? value, Refusal? refusal) => (_value, Refusal) = (value, refusal);

    public Refusal? Refusal { get; }

    public T Value => Refusal is null ? _value! : throw new InvalidOperationException($"The command was refused: {Refusal.Code}.");

    public static implicit operator Outcome<T>(T value) => new(value, null);

    public static implicit operator Outcome<T>(Refusal refusal) => new(default, refusal);
}
