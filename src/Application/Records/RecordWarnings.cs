using System.Text.Json.Nodes;
using Issuant.Application.Deliveries;
using Issuant.Application.Ledgers;
using Issuant.Application.People;
using Issuant.Application.Portal;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;

namespace Issuant.Application.Records;

/// <summary>What a stored record will not do, although its sender may expect it. None quotes an address.</summary>
internal sealed class RecordWarnings(DeliverySettings deliveries, People.PhoneNumbers phones)
{
    public static string UnusedModel(string model) =>
        $"No credential type uses {model}, so its records bring no offers.";

    /// <param name="unreachable">From <see cref="WhyOfferReachesNobody"/>.</param>
    public static IEnumerable<string> On(ModelShape shape, RecordVersion version, string? unreachable, Change change)
    {
        if (!change.Read.Catalogue.TypesOf(shape.Model.Name).Any())
            yield return UnusedModel(shape.Model.Name);

        foreach (var judgement in version.Judgements.Where(judgement => judgement.Current.Objection is not null))
            yield return $"{judgement.Type.Code}: {judgement.Current.Objection!.Message}";

        foreach (var list in shape.Model.Fields.Where(field => IsBareList(field, shape, version.Content.Fields)))
            yield return $"{list.Path} holds only ids, so nothing in it is used. Send its rows as objects.";

        if (unreachable is not null)
            yield return $"The person cannot be reached, so no message brings them the offer: {unreachable}";
    }

    /// <summary>Null if the person can be reached, or has no offer to get.</summary>
    public string? WhyOfferReachesNobody(RecordFile file, RecordVersion version, JsonObject profile, Change change) =>
        HasOfferToSend(file, version, change.Now) ? WhyUnreachable(profile) : null;

    private static bool IsBareList(ModelField field, ModelShape shape, JsonObject record) =>
        field is { Kind: FieldKind.Any, Keep: not true }
        && RecordMerge.IsBareIds(ModelShape.At(record, field.Path))
        && shape.HasFieldsInside(field.Path);

    private static bool HasOfferToSend(RecordFile file, RecordVersion version, DateTimeOffset now)
    {
        bool IsComing(Judgement judgement) =>
            (file.Record.DueAtOf(judgement.Type.Code) is not null || file.Record.Withholds(judgement.Type.Code))
            && DueOffers.IsWanted(file, judgement, now);

        return file.Offers.Any(offer => offer.StateAt(now) is OfferState.Pending) || version.Judgements.Any(IsComing);
    }

    private string? WhyUnreachable(JsonObject profile)
    {
        // With no channel to people, the registry hands the links on itself.
        var channels = deliveries.Channels.Where(channel => channel is not DeliveryChannel.Webhook).ToArray();
        if (channels is [])
            return null;

        var addressee = new Addressee(LostContacts.WithoutLost(profile));
        if (channels.Any(channel => channel is not DeliveryChannel.Sms && addressee.AddressFor(channel) is not null))
            return null;
        if (!channels.Contains(DeliveryChannel.Sms))
            return $"they have no address for {string.Join(" or ", channels).ToLowerInvariant()}.";

        return addressee.AddressFor(DeliveryChannel.Sms) switch
        {
            null => "they have no live number in phone_number_ids, phone or mobile.",
            var number when phones.CanDial(number) => null,
            _ => "their number is not a whole one. A number with no country code needs Issuant__PhoneRegion.",
        };
    }
}
