using Issuant.Application.Commands;
using Issuant.Domain;
using Issuant.Domain.Deliveries;
using Wolverine.Attributes;

namespace Issuant.Application.Deliveries;

/// <summary>A durable message that holds an id and nothing else. Each channel has its own kind, and so its own queue.</summary>
internal abstract record SendDelivery(Guid DeliveryId, int Attempt) : Command<bool>
{
    public static SendDelivery For(DeliveryChannel channel, Guid id, int attempt = 0) => channel switch
    {
        DeliveryChannel.Email => new SendEmail(id, attempt) { By = Actors.System },
        DeliveryChannel.Sms => new SendSms(id, attempt) { By = Actors.System },
        DeliveryChannel.Push => new SendPush(id, attempt) { By = Actors.System },
        _ => new SendWebhook(id, attempt) { By = Actors.System },
    };
}

[MessageIdentity("send-email")]
internal sealed record SendEmail(Guid DeliveryId, int Attempt) : SendDelivery(DeliveryId, Attempt);

[MessageIdentity("send-sms")]
internal sealed record SendSms(Guid DeliveryId, int Attempt) : SendDelivery(DeliveryId, Attempt);

[MessageIdentity("send-push")]
internal sealed record SendPush(Guid DeliveryId, int Attempt) : SendDelivery(DeliveryId, Attempt);

[MessageIdentity("send-webhook")]
internal sealed record SendWebhook(Guid DeliveryId, int Attempt) : SendDelivery(DeliveryId, Attempt);

internal sealed class SendDeliveryHandler(Courier courier) : IHandler<SendEmail, bool>, IHandler<SendSms, bool>, IHandler<SendPush, bool>, IHandler<SendWebhook, bool>
{
    public Task<Outcome<bool>> HandleAsync(SendEmail command, CancellationToken cancellation) => courier.DeliverAsync(command, cancellation);

    public Task<Outcome<bool>> HandleAsync(SendSms command, CancellationToken cancellation) => courier.DeliverAsync(command, cancellation);

    public Task<Outcome<bool>> HandleAsync(SendPush command, CancellationToken cancellation) => courier.DeliverAsync(command, cancellation);

    public Task<Outcome<bool>> HandleAsync(SendWebhook command, CancellationToken cancellation) => courier.DeliverAsync(command, cancellation);
}
