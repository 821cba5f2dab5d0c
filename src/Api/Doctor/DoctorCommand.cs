using System.CommandLine;
using Issuant.Api.Client;
using Issuant.Api.Connectors;
using Issuant.Api.Deliveries;
using Issuant.Api.Hosting;
using Issuant.Api.Identity;
using Issuant.Api.Limits;
using Issuant.Api.Monitoring;
using Issuant.Api.OpenId4Vci;
using Issuant.Api.Portal;
using Issuant.Application;
using Issuant.Application.Branding;
using Issuant.Application.Connectors.Odoo;
using Issuant.Application.Deliveries;
using Issuant.Application.Jq;
using Issuant.Domain;
using Issuant.Domain.Deliveries;

namespace Issuant.Api.Doctor;

internal static class DoctorCommand
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    public static Command Create()
    {
        var command = new Command("doctor", "Check a deployment, and say how to fix what is wrong. Configured like serve. It changes nothing.");
        command.SetAction((_, cancellation) => RunAsync(ServeCommand.NewBuilder().Configuration, TimeProvider.System, Console.Out, cancellation));
        command.Subcommands.Add(BuiltInCommand.Create());
        return command;
    }

    public static async Task<int> RunAsync(IConfiguration configuration, TimeProvider clock, TextWriter output, CancellationToken cancellation)
    {
        var failed = false;
        void Say(Finding finding)
        {
            failed |= finding.Health is Health.Fail;
            output.WriteLine($"{finding.Health.ToString().ToLowerInvariant(),-6}{finding.Check,-14}{Terminal.Safe(finding.Seen)}");
            if (finding.Fix is not null)
                output.WriteLine($"{"",-20}{finding.Fix}");
        }

        if (Read(configuration, Say) is not var (settings, channels, limits, brand, registry))
            return 1;

        Say(Jq());
        var registryChecks = registry is null ? null : new RegistryChecks(registry, clock, Say);
        var databaseChecks = new DatabaseChecks(settings, clock, Say, registryChecks);
        var keys = await databaseChecks.RunAsync(cancellation);
        if (registryChecks is not null)
            await registryChecks.CheckAccountAsync(databaseChecks.StoredCatalogue, cancellation);

        await new AddressChecks(settings, Say).RunAsync(keys, cancellation);
        if (Limits(settings, limits) is { } doubt)
            Say(doubt);
        BrandChecks.Run(brand, channels, new PublicUrls(settings.BaseUrl)).ForEach(Say);
        Say(await MailAsync(channels, cancellation));
        return failed ? 1 : 0;
    }

    private static (Settings, DeliverySettings, LimitSettings, IssuerBrand, RegistrySettings?)? Read(
        IConfiguration configuration, Action<Finding> say)
    {
        try
        {
            var settings = new Settings(configuration);
            var channels = new ChannelSettings(configuration).Read(settings.BaseUrl);
            var limits = LimitSettings.Read(configuration);
            var brand = BrandSettings.Read(configuration);
            var registry = RegistryConfiguration.Read(configuration);
            PortalSettings.Read(configuration, new Days(settings.TimeZone));
            MonitoringSettings.Read(configuration);
            ProtocolSettings.From(configuration);
            say(Finding.Ok("Settings", "They are well formed."));
            return (settings, channels, limits, brand, registry);
        }
        catch (StartupException problem)
        {
            say(Finding.Fail("Settings", problem.Message, "Correct it, and run this again for the other checks."));
            return null;
        }
    }

    private static Finding Jq()
    {
        try
        {
            JqRunner.EnsureInstalled();
            return Finding.Ok("jq", "It is installed.");
        }
        catch (InvalidOperationException missing)
        {
            return new(Health.Fail, "jq", missing.Message);
        }
    }

    private static Finding? Limits(Settings settings, LimitSettings limits) => limits switch
    {
        { LimitsRates: false } => Finding.Warn("Rate limits", "They are off.", "Unset Issuant__RateLimits__Enabled, unless a proxy limits the public's requests."),
        { TrustedProxies: [] } when settings.BaseUrl.Scheme is "https" && !settings.Urls.Contains("https:", StringComparison.OrdinalIgnoreCase) =>
            Finding.Warn("Rate limits", "A proxy ends TLS but is not trusted, so all callers share one allowance.", "Put its address in Issuant__TrustedProxies."),
        _ => null,
    };

    private static async Task<Finding> MailAsync(DeliverySettings channels, CancellationToken cancellation)
    {
        if (channels.Email is not { } smtp)
            return Finding.Warn("Mail", "No mail server is set, so no offer goes by email.", "Set Issuant__Smtp__Url and Issuant__Smtp__From if some should.");

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Patience);
        try
        {
            return await smtp.GreetAsync(limit.Token) switch
            {
                { Failure: null } => Finding.Ok("Mail", "The server lets Issuant in. Nothing was sent."),
                { Failure: DeliveryFailure.Unauthorized } => Finding.Fail("Mail", "The server refuses the user or the password.", "Correct them in Issuant__Smtp__Url, percent-encoded."),
                var refused => Finding.Fail("Mail", $"The server answers {refused.Code}.", "Ask its operator to let this machine in."),
            };
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            return Finding.Fail("Mail", $"No session with the server: {fault.Message.Split('\n')[0]}", "Check the host, the port and smtp:// or smtps:// in Issuant__Smtp__Url, and the firewall.");
        }
    }
}
