using System.Globalization;

namespace Issuant.Api.OpenId4Vci;

internal sealed record ProtocolSettings(int BatchSize, bool DpopRequired, bool DpopNonceRequired)
{
    public const int MaxBatchSize = 30;

    public static ProtocolSettings From(IConfiguration configuration)
    {
        bool Flag(string name) => configuration[$"Issuant:Dpop:{name}"] is { Length: > 0 } text
            && (bool.TryParse(text, out var flag) ? flag : throw new StartupException($"Issuant__Dpop__{name} must be true or false."));

        return int.TryParse(configuration["Issuant:BatchSize"] is { Length: > 0 } given ? given : "10", CultureInfo.InvariantCulture, out var size) && size is >= 1 and <= MaxBatchSize
            ? new(size, Flag("Required"), Flag("RequireNonce"))
            : throw new StartupException($"Issuant__BatchSize must be from 1 to {MaxBatchSize}.");
    }
}
