using Issuant.Application.Deliveries;
using Issuant.Domain.Deliveries;
using JasperFx;
using Marten;
using Weasel.Core.Migrations;
using Wolverine.Postgresql.Transport;
using Wolverine.Runtime;

namespace Issuant.Application.Storage;

/// <summary>Marten's and Wolverine's tables. Neither library may change the schema by itself.</summary>
internal sealed class LibraryTables(Database database, IDocumentStore store, IWolverineRuntime wolverine)
{
    public const string QueueSchema = "wolverine_queues";

    /// <param name="again">Applies them even if they are noted.</param>
    public Task ApplyAsync(bool again, CancellationToken cancellation) => Migrations.InTurnAsync(database, () =>
    {
        // Every channel's queue, so that turning a channel on is no change of schema.
        string[] queues = [.. Enum.GetValues<DeliveryChannel>().Select(DeliveryServices.QueueName)];
        var guards = Migrations.Script("append-only.sql");
        string[] wanted = [store.Storage.ToDatabaseScript(), ((IDatabase)wolverine.Storage).ToDatabaseScript(), typeof(PostgresqlQueue).Assembly.FullName!, .. queues, guards];

        return Migrations.StepAsync(database, string.Join('\n', wanted), again, async () =>
        {
            await store.Storage.ApplyAllConfiguredChangesToDatabaseAsync(AutoCreate.CreateOrUpdate);
            var transport = new PostgresqlTransport { TransportSchemaName = QueueSchema };
            Array.ForEach(queues, transport.Queues.FillDefault);
            await transport.ConfigureAsync(wolverine);
            await wolverine.Storage.Admin.MigrateAsync(AutoCreate.CreateOrUpdate);
            await Migrations.RunAsync(database, guards, cancellation);
        }, cancellation);
    }, cancellation);
}
