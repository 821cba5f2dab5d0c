using Issuant.Application.Access;
using Issuant.Application.Batches;
using Issuant.Application.Catalogues;
using Issuant.Application.Checks;
using Issuant.Application.Commands;
using Issuant.Application.Issuances;
using Issuant.Application.Jq;
using Issuant.Application.Ledgers;
using Issuant.Application.Offers;
using Issuant.Application.People;
using Issuant.Application.Records;
using Issuant.Application.Signing;
using Issuant.Application.StatusLists;
using Issuant.Application.Storage;
using Issuant.Application.Types;
using Issuant.Application.Vault;
using Issuant.Projections;
using JasperFx;
using Marten;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Wolverine;
using Wolverine.ErrorHandling;
using Wolverine.Marten;

namespace Issuant.Application;

internal sealed record ApplicationSettings(Uri BaseUrl, string AdminKey, int StatusListSize, bool OnlyNode);

internal static class ApplicationServices
{
    public static void AddApplication(this IServiceCollection services, ApplicationSettings settings, Database database, KeyStore keyStore, ServiceKeys keys)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(database).AddSingleton(keyStore).AddSingleton(keys).AddSingleton(new PublicUrls(settings.BaseUrl));
        services.AddHostedService<SchemaAtStart>();

        services.AddMarten(marten =>
        {
            marten.Connection(database.Shared);
            marten.AutoCreateSchemaObjects = AutoCreate.None;
            // The ledger alone decides what is tried again.
            marten.ConfigurePolly(_ => { });
            marten.ConfigureWritePolly(_ => { });
            Views.Configure(marten, keys.OpenSlot);
        }).UseLightweightSessions().IntegrateWithWolverine(integration => (integration.MessageStorageSchemaName, integration.AutoCreate) = ("wolverine", AutoCreate.CreateOrUpdate));

        services.AddWolverine(ExtensionDiscovery.ManualOnly, wolverine =>
        {
            wolverine.ApplicationAssembly = typeof(ApplicationServices).Assembly;
            wolverine.Discovery.DisableConventionalDiscovery();
            wolverine.CodeGeneration.TypeLoadMode = JasperFx.CodeGeneration.TypeLoadMode.Static;
            wolverine.AddCommands();

            // Alone on its database, a node need not wait for a dead one to time out before it takes up its work.
            wolverine.Durability.Mode = settings.OnlyNode ? DurabilityMode.Solo : DurabilityMode.Balanced;
            wolverine.Durability.StaleNodeTimeout = TimeSpan.FromSeconds(30);
            wolverine.Durability.DeadLetterQueueExpirationEnabled = true;
            wolverine.PublishMessage<ContinueBatch>().ToLocalQueue("batches").UseDurableInbox().MaximumParallelMessages(2);
            // For queued work only: a caller who waits gets the fault instead.
            wolverine.Policies.OnAnyException().ScheduleRetryIndefinitely(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(10));
        });

        services.AddSingleton<CommandBus>().AddSingleton<CatalogueCache>().AddSingleton<DossierReader>().AddSingleton<Committer>().AddSingleton<Ledger>();
        services.AddSingleton<JqRunner>().AddSingleton<Assessor>().AddSingleton<RecordUpsert>().AddSingleton<RecordOrders>().AddSingleton<PeopleDirectory>();
        services.AddSingleton<OfferSecrets>().AddSingleton<WalletTokens>().AddSingleton<Signers>().AddSingleton<CredentialSigner>().AddSingleton<StatusListPublisher>();
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<SlotAllocator>(provider, settings.StatusListSize));
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<ApiKeys>(provider, settings.AdminKey));

        services.AddSingleton<TypeChecker>().AddSingleton<Previewer>().AddHostedService<BuiltInDefinitions>();
        services.AddSingleton<HostChecks>().AddSingleton<BatchWork>().AddSingleton<BatchViews>();

        services.AddSingleton<Sweeper>().AddHostedService(provider => provider.GetRequiredService<Sweeper>());
    }

    private sealed class SchemaAtStart(Database database, IDocumentStore store) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) => Migrations.ApplyMartenAsync(database, store, cancellationToken);

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
