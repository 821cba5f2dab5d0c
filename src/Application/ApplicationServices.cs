using Issuant.Application.Access;
using Issuant.Application.Catalogues;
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

namespace Issuant.Application;

internal sealed record ApplicationSettings(Uri BaseUrl, string AdminKey, int StatusListSize);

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
            Views.Configure(marten, keys.OpenSlot);
        }).UseLightweightSessions();

        services.AddWolverine(ExtensionDiscovery.ManualOnly, wolverine =>
        {
            wolverine.ApplicationAssembly = typeof(ApplicationServices).Assembly;
            wolverine.Discovery.DisableConventionalDiscovery();
            wolverine.CodeGeneration.TypeLoadMode = JasperFx.CodeGeneration.TypeLoadMode.Static;
            wolverine.AddCommands();
        });

        services.AddSingleton<CommandBus>().AddSingleton<CatalogueCache>().AddSingleton<DossierReader>().AddSingleton<Committer>().AddSingleton<Ledger>();
        services.AddSingleton<JqRunner>().AddSingleton<Assessor>().AddSingleton<RecordUpsert>().AddSingleton<RecordOrders>().AddSingleton<PeopleDirectory>();
        services.AddSingleton<OfferSecrets>().AddSingleton<WalletTokens>().AddSingleton<Signers>().AddSingleton<CredentialSigner>().AddSingleton<StatusListPublisher>();
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<SlotAllocator>(provider, settings.StatusListSize));
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<ApiKeys>(provider, settings.AdminKey));

        services.AddSingleton<TypeChecker>().AddSingleton<Previewer>().AddHostedService<BuiltInDefinitions>();
        services.AddSingleton<Sweeper>().AddHostedService(provider => provider.GetRequiredService<Sweeper>());
    }

    private sealed class SchemaAtStart(Database database, IDocumentStore store) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) => Migrations.ApplyMartenAsync(database, store, cancellationToken);

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
