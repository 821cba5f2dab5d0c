using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Text.Json;
using Issuant.Domain;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Revocations;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace Issuant.Application.Monitoring;

/// <summary>The service's counters and spans. Every label comes from a closed set, and with no exporter they do nothing.</summary>
internal static class Telemetry
{
    public const string Name = "Issuant";

    public static readonly ActivitySource Spans = new(Name);

    private static readonly Meter Meter = new(Name);
    private static readonly Counter<long> Offers = Meter.CreateCounter<long>("issuant.offers", "{offer}", "Offers made.");
    private static readonly Counter<long> Issuances = Meter.CreateCounter<long>("issuant.issuances", "{credential}", "Credentials issued, not counting further copies.");
    private static readonly Counter<long> Suspensions = Meter.CreateCounter<long>("issuant.suspensions", "{credential}", "Credentials suspended.");
    private static readonly Counter<long> Revocations = Meter.CreateCounter<long>("issuant.revocations", "{credential}", "Credentials revoked.");
    private static readonly Counter<long> Deliveries = Meter.CreateCounter<long>("issuant.deliveries", "{message}", "Messages and webhooks that reached a state.");
    private static readonly Counter<long> Refusals = Meter.CreateCounter<long>("issuant.refusals", "{command}", "Commands, and rows of batches, that were refused.");
    private static readonly Counter<long> ProtocolErrors = Meter.CreateCounter<long>("issuant.protocol.errors", "{answer}", "Errors that wallets were answered with.");

    /// <summary>Prometheus cannot see the rise of a series that first appears with a surge already in it.</summary>
    public static void StartAtZero(IEnumerable<DeliveryChannel> channels)
    {
        Array.ForEach([Offers, Issuances, Suspensions], counter => counter.Add(0));
        foreach (var cause in Enum.GetValues<Cause>())
            Revocations.Add(0, Label("cause", cause));
        foreach (var code in Enum.GetValues<RefusalCode>())
            Refusals.Add(0, Label("cause", code));
        foreach (var (channel, state) in channels.SelectMany(_ => Enum.GetValues<DeliveryState>(), (channel, state) => (channel, state)))
            Deliveries.Add(0, Label("channel", channel), Label("state", state));
    }

    public static void Committed(IReadOnlyList<DomainEvent> events)
    {
        if (!Offers.Enabled)
            return;

        foreach (var happened in events)
        {
            if (happened is OfferCreated)
                Offers.Add(1);
            else if (happened is CredentialIssued)
                Issuances.Add(1);
            else if (happened is CredentialSuspended)
                Suspensions.Add(1);
            else if (happened is CredentialRevoked revoked)
                Revocations.Add(1, Label("cause", revoked.Cause));
            else if (happened is DeliveryQueued queued)
                Reached(queued.Channel, DeliveryState.Queued);
        }
    }

    /// <summary>Apart from the other events, because an outcome's own does not name its channel.</summary>
    public static void Reached(DeliveryChannel channel, DeliveryState state) => Deliveries.Add(1, Label("channel", channel), Label("state", state));

    public static void Refused(Refusal refusal, Activity? span = null)
    {
        var cause = Label("cause", refusal.Code);
        Refusals.Add(1, cause);
        span?.SetTag("issuant.refusal", cause.Value);
    }

    public static void AnsweredWith(string protocolError) => ProtocolErrors.Add(1, new Tag("error", protocolError));

    private static Tag Label<T>(string name, T value)
        where T : struct, Enum => new(name, Spelling<T>.Of[value]);

    private static class Spelling<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Of = Enum.GetValues<T>().ToDictionary(value => value, value => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString()));
    }
}
