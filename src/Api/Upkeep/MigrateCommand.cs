using System.CommandLine;
using Issuant.Api.Database;
using Issuant.Api.Hosting;
using Issuant.Application;
using Issuant.Application.Storage;
using Command = System.CommandLine.Command;
using Pools = Issuant.Application.Storage.Database;

namespace Issuant.Api.Upkeep;

internal static class MigrateCommand
{
    public static Command Create()
    {
        var grant = new Option<string>("--grant") { Description = "A PostgreSQL role for serving nodes: it may then read and write rows, and change no table.", HelpName = "ROLE" };
        var command = new Command("migrate", "Bring the database's schema up to this version. Configured like serve, with the owner's role. Needs no key.") { grant };
        command.SetAction((parsed, cancellation) => RunAsync(Settings.FromEnvironment(), parsed.GetValue(grant), Console.Out, cancellation));
        return command;
    }

    public static async Task RunAsync(Settings settings, string? role, TextWriter output, CancellationToken cancellation)
    {
        var given = settings.ConnectionString ?? PrivatePostgres.RunningIn(settings.DataDir);
        await using var server = given is null ? await PrivatePostgres.StartAsync(settings.DataDir, cancellation) : null;
        await using var database = new Pools(given ?? server!.ConnectionString);

        // Never started: it only says which tables the libraries want.
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddStores(database, (_, _) => throw new InvalidOperationException("A migration opens no sealed value."), onlyNode: settings.ConnectionString is null);
        using var host = builder.Build();

        await Migrations.ApplyOwnAsync(database, again: true, cancellation);
        await host.Services.GetRequiredService<LibraryTables>().ApplyAsync(again: true, cancellation);
        if (role is not null)
            await Migrations.InTurnAsync(database, () => Privileges.GiveAsync(database, role, cancellation), cancellation);
        await output.WriteLineAsync($"The schema is up to date{(role is null ? "" : $", and the role {role} may serve")}.");
    }
}
