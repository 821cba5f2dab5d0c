using System.CommandLine;
using System.Text;
using System.Text.Json;
using Issuant.Api.Audit.Commands;
using Issuant.Application.Audit.Verification;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.Revocations;
using Issuant.Domain.StatusLists;
using Issuant.Formats.Jose;
using Issuant.Formats.Merkle;
using Issuant.Tests.Support;

namespace Issuant.Tests.Audit;

/// <summary>A log whose key signs whatever a test puts into it. It starts with a key, a type, a status list and a record.</summary>
internal sealed class OfflineLog
{
    private static readonly PrivateKey Signer = PrivateKey.Import(Algorithms.EdDSA, new byte[32]);
    private readonly Dictionary<Guid, int> _versions = [];

    public OfflineLog()
    {
        Add(
            new SigningKeyAdded(KeyId, Algorithms.ES256, "{}", By(Actors.System)),
            new TypeDefined(1, Given.TestType.Current.Definition, By(Actors.System)),
            new StatusListOpened(ListId, KeyId, 1024, By(Actors.System)),
            new SlotsReserved(ListId, 0, 256, By(Actors.System)),
            new RecordCreated(Basis.RecordId, Basis.PersonId, "test.model", Given.Box, [Given.Code], By()));
    }

    public static VerifierKey Key { get; } = VerifierKey.For("issuer.example/audit", Signer.Public);

    public Guid KeyId { get; } = Guid.NewGuid();

    public Guid ListId { get; } = Guid.NewGuid();

    public Basis Basis { get; } = new(Guid.NewGuid(), Guid.NewGuid(), 1, Given.Code, 1, "first");

    public DateTimeOffset Now { get; set; } = Given.Noon;

    public List<string> Entries { get; } = [];

    public string Note => new Checkpoint(Key.Name, Entries.Count, MerkleTree.Root([.. Entries.Select(Hash)])).Sign(Signer);

    public string[] Lines =>
    [
        $$"""{"format":"issuant-audit-log","version":1,"checkpoint":"{{Note.Replace("\n", @"\n", StringComparison.Ordinal)}}"}""",
        .. Entries.Select((entry, index) => $$"""{"index":{{index}},"hash":"{{Convert.ToBase64String(Hash(entry))}}","entry":{{entry}}}"""),
    ];

    public static byte[] Hash(string entry) => MerkleTree.LeafHash(Encoding.UTF8.GetBytes(entry));

    public static byte[] Bytes(IEnumerable<string> lines) => Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => $"{line}\n")));

    public static Report Verify(byte[] export, Checkpoint since = null, DateTimeOffset? asOf = null) => ExportVerifier.Verify(new MemoryStream(export), Key, since, asOf);

    public static async Task<(int Exit, string Output, string Error)> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var exit = await AuditCommand.Create().Parse(arguments)
            .InvokeAsync(new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        return (exit, output.ToString(), error.ToString());
    }

    public Report Verify(Checkpoint since = null, DateTimeOffset? asOf = null) => Verify(Bytes(Lines), since, asOf);

    public Stamp By(string actor = Actors.AdminKey) => new(actor, Now);

    /// <summary>Gives the last of them.</summary>
    public T Add<T>(params T[] events)
        where T : DomainEvent
    {
        foreach (var happened in events)
        {
            var version = _versions[happened.StreamId] = _versions.GetValueOrDefault(happened.StreamId) + 1;
            var entry = new { seq = Entries.Count + 101, stream = happened.StreamId, version, type = EventNames.Of(happened.GetType()), data = (object)happened };
            Entries.Add(JsonSerializer.Serialize(entry, StoredJson.Options));
        }
        return events[^1];
    }

    public DomainEvent Add(params DomainEvent[] events) => Add<DomainEvent>(events);

    public OfferCreated Offer() => new(Guid.NewGuid(), Basis, OfferOrigin.Record, false, Now.AddDays(7), By());

    public OfferRedeemed Redemption(OfferEvent offer) => new(offer.OfferId, Now.AddMinutes(5), By(Actors.Wallet));

    public OfferRedeemed Redeemed() => Add(Redemption(Add(Offer())));

    public Copy Copy() => new(new(ListId, new($"slot-{Guid.NewGuid()}")), "digest", null);

    public CredentialIssued Issuance(OfferEvent offer = null) =>
        new(Guid.NewGuid(), Guid.NewGuid(), offer?.OfferId, Basis, KeyId, Now.AddDays(300), Given.Box, [Copy()], By(offer is null ? Actors.AdminKey : Actors.Wallet));

    public CredentialIssued Issued() => Add(Issuance(Redeemed()));

    public CredentialRevoked Revocation(CredentialIssued issued, Cause cause = Cause.Operator) => new(issued.RevocationId, issued.CredentialId, cause, [issued.Copies[0].Slot], null, By());

    public CredentialSuspended Suspension(CredentialIssued issued, Suspender by = Suspender.Operator) => new(issued.RevocationId, issued.CredentialId, by, [issued.Copies[0].Slot], null, By());

    public CredentialReinstated Reinstatement(CredentialIssued issued) => new(issued.RevocationId, issued.CredentialId, Suspender.Operator, [issued.Copies[0].Slot], null, By());

    public ApiKeyCreated ApiKey(Role role) => Add(new ApiKeyCreated(Guid.NewGuid(), "desk", role, "hash", By()));
}
