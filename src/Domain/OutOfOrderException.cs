namespace Issuant.Domain;

internal sealed class OutOfOrderException(DomainEvent happened)
    : InvalidOperationException($"{EventNames.Of(happened.GetType())} is out of order in stream {happened.StreamId}.");
