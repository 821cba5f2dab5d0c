using System.Buffers.Binary;
using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Issuant.Application.Vault;
using Issuant.Domain.Offers;

namespace Issuant.Application.Offers;

internal enum LinkKind
{
    Ordinary,

    /// <summary>It holds no code: the person must sign in.</summary>
    SignIn,
    Draft13,
}

/// <summary>An offer's link, code and PIN. All are worked out from its id and a service key, and none is stored.</summary>
internal sealed class OfferSecrets(ServiceKeys keys, PublicUrls urls) : IDisposable
{
    public const string Grant = "urn:ietf:params:oauth:grant-type:pre-authorized_code";
    private const string Scheme = "openid-credential-offer://";
    private const int PinLength = 6;

    private readonly IdCipher[] _links = [new(keys.Links.Mac("link")), new(keys.Links.Mac("link/sign-in")), new(keys.Links.Mac("link/draft13"))];
    private readonly IdCipher _codes = new(keys.Links.Mac("code"));

    public string Uri(Offer offer, LinkKind kind = LinkKind.Ordinary) =>
        $"{Scheme}?credential_offer_uri={System.Uri.EscapeDataString(urls.Endpoint($"{Route(kind)}/{_links[(int)kind].Hide(offer.Id)}"))}";

    public static string Route(LinkKind kind) => kind switch { LinkKind.SignIn => "sign-in/offers", LinkKind.Draft13 => "draft13/offers", _ => "offers" };

    /// <summary>The page that messages link to, because many messaging apps do not open a custom scheme.</summary>
    public string PageUrl(Offer offer) => urls.OfferPage(_links[(int)LinkKind.Ordinary].Hide(offer.Id));

    public string UriByValue(Offer offer) => $"{Scheme}?credential_offer={System.Uri.EscapeDataString(Document(offer).ToJsonString())}";

    public Guid? OfferOfLink(string link, LinkKind kind = LinkKind.Ordinary) => _links[(int)kind].Reveal(link);

    public string Code(Offer offer) => _codes.Hide(offer.Id);

    public Guid? OfferOfCode(string code) => _codes.Reveal(code);

    public string? Pin(Offer offer) => offer.NeedsPin ? Pin(offer.Id) : null;

    public PinAttempt Try(Guid offerId, string? pin) =>
        string.IsNullOrEmpty(pin) ? PinAttempt.None
        : CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(pin.Trim()), Encoding.UTF8.GetBytes(Pin(offerId))) ? PinAttempt.Right
        : PinAttempt.Wrong;

    // OpenID4VCI §4.1.1.
    public JsonObject Document(Offer offer, LinkKind kind = LinkKind.Ordinary)
    {
        var grant = new JsonObject { ["pre-authorized_code"] = Code(offer) };
        if (offer.NeedsPin)
            grant["tx_code"] = new JsonObject { ["input_mode"] = "numeric", ["length"] = PinLength, ["description"] = "The PIN that you were given for this offer." };

        return new()
        {
            ["credential_issuer"] = kind is LinkKind.Draft13 ? urls.OldIssuer : urls.Issuer,
            ["credential_configuration_ids"] = new JsonArray(offer.Basis.Type),
            ["grants"] = kind is LinkKind.SignIn
                ? new JsonObject { ["authorization_code"] = new JsonObject { ["issuer_state"] = _links[(int)kind].Hide(offer.Id) } }
                : new JsonObject { [Grant] = grant },
        };
    }

    public void Dispose()
    {
        Array.ForEach(_links, cipher => cipher.Dispose());
        _codes.Dispose();
    }

    private string Pin(Guid offerId) =>
        (BinaryPrimitives.ReadUInt64BigEndian(keys.Links.Mac($"pin/{offerId}")) % 1_000_000).ToString($"D{PinLength}", CultureInfo.InvariantCulture);

    /// <summary>
    /// An id is exactly one AES block, so enciphering it gives 22 characters: short enough for an SMS. A guess
    /// deciphers to 128 random bits, which name no offer.
    /// </summary>
    private sealed class IdCipher : IDisposable
    {
        private readonly Aes _aes = Aes.Create();

        public IdCipher(byte[] key) => _aes.Key = key;

        public string Hide(Guid id)
        {
            lock (_aes)
                return Base64Url.EncodeToString(_aes.EncryptEcb(id.ToByteArray(bigEndian: true), PaddingMode.None));
        }

        public Guid? Reveal(string text)
        {
            if (text.Length != 22 || !Base64Url.IsValid(text, out var length) || length != 16)
                return null;

            lock (_aes)
                return new Guid(_aes.DecryptEcb(Base64Url.DecodeFromChars(text), PaddingMode.None), bigEndian: true);
        }

        public void Dispose() => _aes.Dispose();
    }
}
