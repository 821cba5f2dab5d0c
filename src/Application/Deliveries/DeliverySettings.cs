using Issuant.Application.Deliveries.Providers;
using Issuant.Application.Webhooks;
using Issuant.Domain.Deliveries;

namespace Issuant.Application.Deliveries;

/// <summary>A class and not a record, so that printing it shows no secret.</summary>
internal sealed class DeliverySettings
{
    public required Wording Wording { get; init; }

    /// <summary>The configured channels, each with how many messages a second one node may send by it.</summary>
    public required IReadOnlyDictionary<DeliveryChannel, double> Rates { get; init; }

    public SmtpSender? Email { get; init; }

    public ISender? Sms { get; init; }

    public FcmSender? Push { get; init; }

    public WebhookSender? Webhook { get; init; }

    public IEnumerable<DeliveryChannel> Channels => Rates.Keys.Order();

    public ISender? SenderFor(DeliveryChannel channel) => channel switch
    {
        DeliveryChannel.Email => Email,
        DeliveryChannel.Sms => Sms,
        DeliveryChannel.Push => Push,
        _ => null,
    };
}
