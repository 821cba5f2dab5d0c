using System.Text.Json.Nodes;
using Issuant.Application.People;
using Issuant.Formats;

namespace Issuant.Application.Portal;

/// <summary>
/// The number and push token of a lost phone are noted in the sealed profile. The registry goes on sending them, so
/// they cannot simply be cleared; a different one ends the block.
/// </summary>
internal static class LostContacts
{
    private const string Number = "lost_mobile";
    private const string PushToken = "lost_fcm_token";
    private const string Losses = "phones_lost";

    // Enough to tell two numbers apart, and the same with or without a country code.
    private const int ComparedDigits = 7;

    /// <summary>The profile without what leads to a lost phone. Every message takes its address from here.</summary>
    public static JsonObject SafeProfile(this Person person) => WithoutLost(person.Profile());

    public static JsonObject WithoutLost(JsonObject whole)
    {
        var profile = whole.DeepClone().AsObject();
        if (HasLostNumber(profile))
            PersonPhones.Withhold(profile);
        if (profile.Text(PushToken) == profile.Text("fcm_token"))
            profile.Remove("fcm_token");
        return profile;
    }

    public static bool HasLostNumber(this Person person) => HasLostNumber(person.Profile());

    public static int PhonesLost(this Person person) => (int?)person.Profile()[Losses] ?? 0;

    public static JsonObject AfterLoss(JsonObject profile, bool numberLost)
    {
        profile[Losses] = ((int?)profile[Losses] ?? 0) + 1;
        if (profile.Text("fcm_token") is { } token)
            profile[PushToken] = token;
        if (numberLost && PersonPhones.NumberIn(profile) is { } mobile)
            profile[Number] = mobile;
        return profile;
    }

    public static JsonObject WithNumberRegained(JsonObject profile)
    {
        profile.Remove(Number);
        return profile;
    }

    private static bool HasLostNumber(JsonObject profile) =>
        profile.Text(Number) is { } lost
        && PersonPhones.NumberIn(profile) is { } mobile
        && Ending(lost).SequenceEqual(Ending(mobile));

    private static IEnumerable<double> Ending(string number) => number.Where(char.IsDigit).Select(char.GetNumericValue).TakeLast(ComparedDigits);
}
