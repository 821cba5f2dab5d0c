using HotChocolate.Execution;
using HotChocolate.Resolvers;
using Issuant.Api.Access;
using Issuant.Api.GraphQL;
using Issuant.Application.History;
using Issuant.Domain.Catalogues;

namespace Issuant.Api.History;

internal sealed class EventSubscriptions : ObjectTypeExtension
{
    protected override void Configure(IObjectTypeDescriptor descriptor) => descriptor.Name(OperationTypeNames.Subscription)
        .Field("events")
        .Description($"Each new event once, in order, within seconds. It ends when the API key is revoked or the node stops. A node takes {EventFeed.MaxSubscribers} subscribers.")
        .Argument("after", after => after.Type<StringType>().Description("The cursor of the last event seen; 0 starts at the first. With none, it starts from now."))
        .Type<NonNullType<ObjectType<EventNode>>>()
        .Authorize(roles: [nameof(Role.Operator), nameof(Role.Auditor)])
        .Resolve(context => new EventNode(context.GetEventMessage<PastEvent>()))
        .Subscribe(JoinAsync);

    private static async ValueTask<ISourceStream> JoinAsync(IResolverContext context)
    {
        // The field's rule guards each event, but not the place that a subscriber takes.
        if (context.GetUser() is not { } caller || !(caller.Has(nameof(Role.Operator)) || caller.Has(nameof(Role.Auditor))))
            throw Connections.Refuse(ErrorCodes.Authentication.NotAuthorized, "Only an operator or an auditor may subscribe.");

        var after = EventNode.SequenceIn(context.ArgumentValue<string?>("after"));
        return new Source(await context.Service<EventFeed>().JoinAsync(caller.Actor(), after, context.RequestAborted)
            ?? throw Connections.Refuse("TOO_MANY_SUBSCRIBERS", $"This node already has {EventFeed.MaxSubscribers} subscribers. Try again later."));
    }

    private sealed class Source(EventFeed.Subscriber subscriber) : ISourceStream
    {
        public IAsyncEnumerable<object?> ReadEventsAsync() => subscriber.Events;

        public ValueTask DisposeAsync()
        {
            subscriber.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
