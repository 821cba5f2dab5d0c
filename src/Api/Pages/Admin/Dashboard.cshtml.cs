using Issuant.Api.ConsolePages;
using Issuant.Domain.Catalogues;
using Microsoft.AspNetCore.Mvc;

namespace Issuant.Api.Pages.Admin;

internal sealed record DashboardSpan(string By, string Name, string DateFormat, Func<DateTimeOffset, DateTimeOffset> From);

[StaffPage]
internal sealed class DashboardPage(TimeProvider clock) : ConsolePage
{
    public static readonly DashboardSpan[] Spans =
    [
        new("HOUR", "24 hours", "HH:mm", now => now.AddHours(-23)),
        new("DAY", "30 days", "d MMM", now => now.AddDays(-29)),
        new("MONTH", "12 months", "MMM yyyy", now => now.AddMonths(-11)),
    ];

    public DashboardSpan Span { get; private set; } = Spans[1];

    public async Task<IActionResult> OnGetAsync(string? by)
    {
        if (!User.MayRead())
            return GoTo(User.IsInRole(nameof(Role.Registry)) ? "import" : "counter");

        Span = Array.Find(Spans, span => span.By == by) ?? Span;
        Data = await QueryAsync(
            """
            query($by: Period!, $from: DateTime) {
              deliveryChannels
              statistics(by: $by, from: $from) {
                total { offered redeemed unredeemed issued revoked failed: failedDeliveries revokedByCause { cause count } }
                periods(first: 31) { nodes { start offered redeemed unredeemed revoked failed: failedDeliveries } }
              }
            }
            """,
            new { Span.By, from = Span.From(clock.GetUtcNow()) });
        return Page();
    }
}
