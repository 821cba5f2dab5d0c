using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Html;
using QRCoder;

namespace Issuant.Api.Web;

internal static class QrSvg
{
    /// <summary>A QR code with its quiet zone, black on white in any theme. Size it through the class "qr".</summary>
    /// <param name="label">What a screen reader says.</param>
    public static HtmlString Of(string text, string label)
    {
        using var code = QRCodeGenerator.GenerateQrCode(text, QRCodeGenerator.ECCLevel.M);
        var (size, path) = (code.ModuleMatrix.Count, new StringBuilder());
        foreach (var (y, row) in code.ModuleMatrix.Index())
        {
            path.Append(CultureInfo.InvariantCulture, $"M0 {y}.5");
            for (int x = 0, drawn = 0; x < size; x++)
            {
                if (!row[x])
                    continue;

                var start = x;
                while (x < size && row[x])
                    x++;
                path.Append(CultureInfo.InvariantCulture, $"m{start - drawn} 0h{x - start}");
                drawn = x;
            }
        }

        return new($"""<svg class="qr" role="img" aria-label="{HtmlEncoder.Default.Encode(label)}" viewBox="0 0 {size} {size}" shape-rendering="crispEdges"><rect width="{size}" height="{size}" fill="#fff"/><path stroke="#000" d="{path}"/></svg>""");
    }
}
