using Issuant.Application.Access;
using Issuant.Application.Audit;
using Issuant.Application.Batches;
using Issuant.Application.Catalogues;
using Issuant.Application.Checks;
using Issuant.Application.Commands;
using Issuant.Application.History;
using Issuant.Application.Issuances;
using Issuant.Application.Jq;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Application.Restores;
using Issuant.Application.Signing;
using Issuant.Application.StatusLists;
using Issuant.Application.Storage;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Projections;
using Issuant.Projections.StatusLists;
using JasperFx;
using JasperFx.Events.Daemon;
using Marten;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Wolverine;
using Wolverine.ErrorHandling;
using Wolverine.Marten;

namespace Issuant.Application;

internal sealed record ApplicationSettings(Uri BaseUrl, string AdminKey, int StatusListSize, string DataDir, bool OnlyNode, string? PhoneRegion);

internal static class ApplicationServices
{
    public static void AddApplication(this IServiceCollection services, ApplicationSettings settings, Database database, KeyStore keyStore, ServiceKeys keys)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(keyStore).AddSingleton(keys).AddSingleton(new PublicUrls(settings.BaseUrl));
        services.AddHostedService<SchemaAtStart>();

        // Before Marten's daemon, which must not sign for a database that was wound back.
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<CheckpointKeeper>(provider, Path.Combine(settings.DataDir, "checkpoints")));
        services.AddHostedService(provider => provider.GetRequiredService<CheckpointKeeper>());
        services.AddStores(database, keys.OpenSlot, settings.OnlyNode);
        services.AddSingleton<DatabaseWatch>().AddHostedService(provider => provider.GetRequiredService<DatabaseWatch>());
        services.AddSingleton<AcceptedRestores>().AddHostedService<FreshLists>();

        services.AddSingleton<AuditLog>().AddSingleton<StoredTree>().AddSingleton<Witness>().AddSingleton<LogWriter>().AddSingleton<LogProofs>().AddSingleton<LogExport>();
        services.ConfigureMarten((provider, marten) => marten.Events.Subscribe(provider.GetRequiredService<LogWriter>()));
        // After Marten's daemon, so that it stops first and never restarts a daemon that is shutting down.
        services.AddHostedService<WriterWatchdog>();

        services.AddSingleton<CommandBus>().AddSingleton<CatalogueCache>().AddSingleton<DossierReader>().AddSingleton<Committer>().AddSingleton<Ledger>();
        services.AddSingleton<JqRunner>().AddSingleton<Assessor>().AddSingleton<RecordUpsert>().AddSingleton<RecordOrders>().AddSingleton<PeopleDirectory>();
        services.AddSingleton<RecordPoster>();
        services.AddSingleton<ProfileWriter>();
        services.AddSingleton<RecordWarnings>();
        services.AddSingleton<OfferSecrets>().AddSingleton<WalletTokens>().AddSingleton<Signers>().AddSingleton<CredentialSigner>().AddSingleton<StatusListPublisher>();
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<SlotAllocator>(provider, settings.StatusListSize));
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<ApiKeys>(provider, settings.AdminKey));

        services.AddSingleton<ModelUse>();
        services.AddSingleton<TypeChecker>().AddSingleton<Previewer>().AddHostedService<BuiltInDefinitions>();
        services.AddSingleton(new People.PhoneNumbers(settings.PhoneRegion)).AddSingleton<Contacts>();
        services.AddSingleton<CredentialFormats.FormatShelf>().AddSingleton<SpentIds>().AddSingleton<Encryption>();
        services.AddSingleton<HostChecks>().AddSingleton<BatchWork>().AddSingleton<BatchViews>();
        services.AddHistory();

        services.AddSingleton<Sweeper>().AddHostedService(provider => provider.GetRequiredService<Sweeper>());
    }

    /// <summary>Marten and Wolverine, which is all that a migration needs.</summary>
    public static void AddStores(this IServiceCollection services, Database database, OpenSlot openSlot, bool onlyNode)
    {
        services.AddSingleton(database).AddSingleton<LibraryTables>();
        services.AddMarten(marten =>
        {
            marten.Connection(database.Shared);
            marten.AutoCreateSchemaObjects = AutoCreate.None;
            // The ledger alone decides what is tried again.
            marten.ConfigurePolly(_ => { });
            marten.ConfigureWritePolly(_ => { });
            Views.Configure(marten, openSlot);
            // The audit log would rather stop than pass over an event.
            (marten.Projections.Errors.SkipApplyErrors, marten.Projections.Errors.SkipSerializationErrors, marten.Projections.Errors.SkipUnknownEvents) = (false, false, false);
        })
        .AddAsyncDaemon(DaemonMode.HotCold)
        .UseLightweightSessions()
        .IntegrateWithWolverine(integration => (integration.MessageStorageSchemaName, integration.TransportSchemaName) = ("wolverine", LibraryTables.QueueSchema));

        services.AddWolverine(ExtensionDiscovery.ManualOnly, wolverine =>
        {
            wolverine.ApplicationAssembly = typeof(ApplicationServices).Assembly;
            wolverine.Discovery.DisableConventionalDiscovery();
            wolverine.CodeGeneration.TypeLoadMode = JasperFx.CodeGeneration.TypeLoadMode.Static;
            wolverine.AutoBuildMessageStorageOnStartup = AutoCreate.None;
            wolverine.AddCommands();

            // Alone on its database, a node need not wait for a dead one to time out before it takes up its work.
            wolverine.Durability.Mode = onlyNode ? DurabilityMode.Solo : DurabilityMode.Balanced;
            // A node that is wrongly taken for dead costs little: every message may be handled twice.
            wolverine.Durability.StaleNodeTimeout = TimeSpan.FromSeconds(10);
            wolverine.Durability.HealthCheckPollingTime = wolverine.Durability.OrphanedMessageSweepPollingTime = wolverine.Durability.ScheduledJobPollingTime = TimeSpan.FromSeconds(2);
            wolverine.Durability.CheckAssignmentPeriod = TimeSpan.FromSeconds(2);
            // For a message that a living node owns but does not hold, as when the answer to its claim was lost.
            wolverine.Durability.InboxStaleTime = TimeSpan.FromMinutes(2);
            wolverine.Durability.DeadLetterQueueExpirationEnabled = true;
            wolverine.PublishMessage<ContinueBatch>().ToLocalQueue("batches").UseDurableInbox().MaximumParallelMessages(2);
            wolverine.PublishMessage<FollowPerson>().ToLocalQueue("people").UseDurableInbox();
            // For queued work only: a caller who waits gets the fault instead.
            wolverine.Policies.OnAnyException().ScheduleRetryIndefinitely(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(10));
        });
    }

    private sealed class SchemaAtStart(LibraryTables tables, AuditLog log) : IHostedService
    {
        public async Task StartAsync(CancellationToken cancellationToken)
        {
            await tables.ApplyAsync(again: false, cancellationToken);
            await log.OpenAsync(cancellationToken);
        }

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
