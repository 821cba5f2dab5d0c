namespace Issuant.Formats.Jose;

internal static class Algorithms
{
    public const string ES256 = "ES256";
    public const string EdDSA = "EdDSA";
}
