using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Api.Client;
using Issuant.Api.Inspect;
using Issuant.Application.Types.Files;
using Issuant.Formats;
using Issuant.Formats.Verification;

namespace Issuant.Api.Verification;

internal static class OfflineCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("PRESENTATION") { Description = "A presentation; a file that holds one; or - for standard input." };
        var bundle = new Option<string>("--bundle") { Description = "A file saved by issuant bundle.", Required = true };
        var audience = new Option<string>("--audience") { Description = "Demand key binding, for this audience." };
        var nonce = new Option<string>("--nonce") { Description = "Demand key binding, with this nonce." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new Command("verify", "Check a presentation with no network. Exits with 0 only if it is valid.") { input, bundle, audience, nonce, json };
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var standardInput = Console.OpenStandardInput();
            var (valid, report) = await RunAsync(
                parsed.GetRequiredValue(input), parsed.GetRequiredValue(bundle), new(parsed.GetValue(audience), parsed.GetValue(nonce)), parsed.GetValue(json), standardInput, DateTimeOffset.UtcNow, cancellation);
            await Console.Out.WriteLineAsync(report);
            return valid ? 0 : 1;
        });
        return command;
    }

    public static async Task<(bool Valid, string Report)> RunAsync(
        string argument, string bundleFile, Challenge challenge, bool json, Stream standardInput, DateTimeOffset now, CancellationToken cancellation)
    {
        var bundle = await ReadAsync($"The bundle {bundleFile}", async () =>
        {
            await using var file = File.OpenRead(bundleFile);
            var text = DefinitionText.Decode(await InspectCommand.ReadAsync(file, 2 * JsonText.MaxBytes, cancellation));
            return Bundle.Read(JsonText.ParseObject(Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF'))));
        });
        var presentation = await ReadAsync("The presentation", async () => InspectCommand.Unwrapped(await InspectCommand.TextAsync(argument, standardInput, cancellation)));
        if (argument is not "-" && !argument.Contains('~') && !argument.StartsWith("ey", StringComparison.Ordinal) && !File.Exists(argument))
            throw new StartupException("This is not a presentation, nor a file that holds one.");

        // With a clock that is behind, every expiry would be judged too kindly.
        var age = now - bundle.SavedAt;
        if (age.TotalSeconds < -KeyBinding.WindowSeconds)
            throw new StartupException($"The bundle was saved at {Time(bundle.SavedAt)}, and this machine's clock says {Time(now)}. Set the clock.");
        age = age < TimeSpan.Zero ? TimeSpan.Zero : age;

        var finding = await Verifier.VerifyAsync(presentation, challenge, bundle, now);
        return (finding.Error is null, json ? AsJson(finding, bundle, age) : AsText(finding, bundle, age, challenge));
    }

    private static string AsJson(Finding finding, Bundle bundle, TimeSpan age)
    {
        var report = finding.ToJson();
        report["bundle"] = new JsonObject { ["savedAt"] = bundle.SavedAt.UtcDateTime, ["ageSeconds"] = (long)age.TotalSeconds };
        return Printed.Json(report);
    }

    private static string AsText(Finding finding, Bundle bundle, TimeSpan age, Challenge challenge) => Printed.Page(
        finding.Error is { } error ? $"NO ({Finding.Spelled(error)}). {finding.Detail}" : "YES. The presentation is valid.",
        $"The bundle is {Spoken(age)} old (saved {Time(bundle.SavedAt)}). It knows of no revocation since then.",
        finding.Error is null && challenge.Nonce is null ? "Without --nonce, this does not show that the person in front of you is its holder." : null,
        Printed.Table("Claims", finding.Claims?.Select(Printed.Row) ?? []));

    private static string Spoken(TimeSpan age)
    {
        var (count, unit) = age.TotalHours >= 48 ? ((int)age.TotalDays, "day") : age.TotalMinutes >= 120 ? ((int)age.TotalHours, "hour") : ((int)age.TotalMinutes, "minute");
        return count == 0 ? "less than a minute" : $"{count} {unit}{(count == 1 ? "" : "s")}";
    }

    private static string Time(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);

    private static async Task<T> ReadAsync<T>(string what, Func<Task<T>> read)
    {
        try
        {
            return await read();
        }
        catch (Exception problem) when (problem is FormatException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new StartupException(Terminal.Safe($"{what} cannot be read. {problem.Message}"));
        }
    }
}
