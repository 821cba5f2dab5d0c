using System.Security.Cryptography;
using System.Xml.Linq;
using Issuant.Application.Vault;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.AspNetCore.DataProtection.XmlEncryption;

namespace Issuant.Api.Web;

/// <summary>Seals cookies and anti-forgery tokens under a service key, so that every node opens them and none keeps a key file.</summary>
internal static class Protection
{
    public static void ProtectWith(this IServiceCollection services, SecretKey key) => services
        .AddSingleton<IDataProtectionProvider>(new Protector(key, "web"))
        .Configure<KeyManagementOptions>(unused => (unused.XmlRepository, unused.XmlEncryptor) = (new UnusedKeyRing(), new NullXmlEncryptor()));

    private sealed class Protector(SecretKey key, string context) : IDataProtector
    {
        public IDataProtector CreateProtector(string purpose) => new Protector(key, $"{context}/{purpose.Length}:{purpose}");

        public byte[] Protect(byte[] plaintext) => key.SealBytes(plaintext, context);

        public byte[] Unprotect(byte[] protectedData) => key.TryOpen(protectedData, context) ?? throw new CryptographicException("The value was not sealed here for this purpose.");
    }

    // The framework makes a key ring at start-up even so, and would write it to the home folder.
    private sealed class UnusedKeyRing : IXmlRepository
    {
        private readonly List<XElement> _elements = [];

        public IReadOnlyCollection<XElement> GetAllElements() => _elements;

        public void StoreElement(XElement element, string friendlyName) => _elements.Add(element);
    }
}
