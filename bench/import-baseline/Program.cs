// A bare Marten bulk append: one writer, new streams, and no views, vault, sealing or rules.
// Arguments: the file that holds a connection string, and a number of rows. Prints events a second.
using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using Issuant.Baseline;
using Marten;

const int RowsInCommit = 500;
const int WarmUpRows = 2000;

var connection = await File.ReadAllTextAsync(args[0]);
var rows = int.Parse(args[1], CultureInfo.InvariantCulture);
await using var store = DocumentStore.For(marten =>
{
    marten.Connection($"{connection};GSS Encryption Mode=Disable");
    marten.DatabaseSchemaName = "baseline";
});

// The sizes of an entitlement's sealed content and of an offer's fingerprint.
var (content, fingerprint) = (RandomNumberGenerator.GetHexString(560), RandomNumberGenerator.GetHexString(44));

await AppendAsync(WarmUpRows);
var clock = Stopwatch.StartNew();
await AppendAsync(rows);
Console.WriteLine((2 * rows / clock.Elapsed.TotalSeconds).ToString(CultureInfo.InvariantCulture));

async Task AppendAsync(int count)
{
    foreach (var commit in Enumerable.Range(0, count).Chunk(RowsInCommit))
    {
        await using var session = store.LightweightSession();
        foreach (var _ in commit)
        {
            var (record, offer) = (Guid.CreateVersion7(), Guid.CreateVersion7());
            session.Events.StartStream(record, new RecordStored(record, content, DateTimeOffset.UtcNow));
            session.Events.StartStream(offer, new OfferMade(offer, record, fingerprint, DateTimeOffset.UtcNow));
        }

        await session.SaveChangesAsync();
    }
}
