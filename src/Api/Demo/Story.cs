using System.Globalization;
using System.Text.Json.Nodes;
using Issuant.Domain;
using Issuant.Formats.SdJwt;
using Marten;
using QRCoder;

namespace Issuant.Api.Demo;

/// <summary>The demo's words. Everything that it prints is what the server answered.</summary>
internal sealed class Story(DemoRegistry registry, DemoWallet wallet, DemoShop shop, IDocumentStore store, TextWriter output)
{
    private static readonly string[] Protocol = ["iss", "vct", "iat", "exp", "cnf", "status"];

    private int _step;

    public async Task TellAsync(CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        var before = (await session.Events.QueryAllRawEvents().OrderByDescending(stored => stored.Sequence).FirstAsync(cancellation)).Sequence;
        var record = DemoRegistry.Entitlement(42, "María Peña", 1250.5);
        Step("The registry approves an entitlement and posts it. The person is fictional.");
        Show(record);
        var link = await registry.PostAsync(record) ?? throw new InvalidOperationException("The record brought no offer.");

        Step("Issuant answers with an offer, for her phone to scan.");
        output.WriteLine(QrCode(link));
        output.WriteLine($"   {link}");

        Step("Her wallet redeems it over OpenID4VCI, proves that it holds a key, and gets an SD-JWT VC.");
        var credential = SdJwtToken.Parse(await wallet.CollectAsync(link));
        Show(credential.Reveal());

        Step("At a shop she shows only the amount. The verifier checks the signature and the status list.");
        var presentation = credential.Present("amount");
        var (seen, status) = await shop.CheckAsync(presentation);
        Show(seen);
        output.WriteLine($"   Status: {status}");

        Step("The registry cancels the entitlement, and the shop checks again.");
        record["state"] = "cancelled";
        await registry.PostAsync(record);
        output.WriteLine($"   Status: {(await shop.CheckAsync(presentation)).Status}");

        Step("The events behind it. Whatever is personal in them is sealed under her own key.");
        var events = await session.Events.QueryAllRawEvents().Where(stored => stored.Sequence > before).OrderBy(stored => stored.Sequence).ToListAsync(cancellation);
        foreach (var stored in events)
        {
            var stamp = ((DomainEvent)stored.Data).Stamp;
            output.WriteLine(string.Create(CultureInfo.InvariantCulture, $"   {stamp.At:HH:mm:ss.fff}  {stored.EventTypeName,-22} by {stamp.By}"));
        }
    }

    private void Step(string what) => output.WriteLine($"\n{++_step}. {what}\n");

    private void Show(JsonObject members)
    {
        foreach (var (name, value) in members.Where(member => !Protocol.Contains(member.Key)).OrderBy(member => member.Key, StringComparer.Ordinal))
            output.WriteLine($"   {name,-16} {(value is JsonObject parts ? string.Join(", ", parts.Select(part => part.Value)) : value)}");
    }

    private static string QrCode(string text)
    {
        using var modules = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.L);
        using var code = new AsciiQRCode(modules);
        // White on black is set outright, so that it scans whatever the terminal's theme.
        var (on, off) = Console.IsOutputRedirected ? ("", "") : ("\e[97;40m", "\e[0m");
        return string.Join('\n', code.GetGraphicSmall().Split('\n').Select(line => $"   {on}{line}{off}"));
    }
}
