using System.Linq.Expressions;
using Issuant.Domain;
using Issuant.Domain.Batches;
using Issuant.Domain.Deliveries;
using Issuant.Domain.Issuances;
using Issuant.Domain.Offers;
using Issuant.Domain.Records;
using Issuant.Domain.StatusLists;
using Issuant.Projections.StatusLists;
using JasperFx.Core.Reflection;
using JasperFx.Events.Projections;
using Marten;
using Marten.Events.Projections;
using Marten.Schema;
using Weasel.Core;

namespace Issuant.Projections;

/// <summary>The events and the views built from them. All are inline, so an acknowledged change shows in the next read.</summary>
internal static class Views
{
    public static readonly Type[] DocumentTypes = [typeof(RegistryRecord), typeof(Offer), typeof(Credential), typeof(Delivery), typeof(StatusList), typeof(BatchJob)];

    public static IReadOnlyDictionary<string, IProjection> Projections(OpenSlot openSlot) => new Dictionary<string, IProjection>
    {
        ["records"] = new Fold<RegistryRecord>(record => record.Id, RegistryRecord.IdIn, RegistryRecord.Evolve),
        ["offers"] = new Fold<Offer>(offer => offer.Id, Offer.IdIn, Offer.Evolve),
        ["credentials"] = new Fold<Credential>(credential => credential.Id, Credential.IdIn, Credential.Evolve),
        ["deliveries"] = new Fold<Delivery>(delivery => delivery.Id, Delivery.IdIn, Delivery.Evolve),
        ["status_lists"] = new Fold<StatusList>(list => list.Id, StatusList.IdIn, StatusList.Evolve),
        ["batches"] = new Fold<BatchJob>(batch => batch.Id, BatchJob.IdIn, BatchJob.Evolve),
        ["status_bits"] = new StatusBitsProjection(openSlot),
    };

    public static void Configure(StoreOptions options, OpenSlot openSlot)
    {
        options.DatabaseSchemaName = "issuant";
        options.UseSystemTextJsonForSerialization(StoredJson.NewOptions(), EnumStorage.AsString, Casing.CamelCase);

        foreach (var (name, type) in EventNames.Types)
            options.Events.MapEventType(type, name);
        foreach (var (name, projection) in Projections(openSlot))
            options.Projections.Add(projection, ProjectionLifecycle.Inline, name);

        options.Policies.DisableInformationalFields();
        options.Schema.For<RegistryRecord>().DocumentAlias("record");
        options.Schema.For<Offer>().DocumentAlias("offer");
        options.Schema.For<Credential>().DocumentAlias("credential");
        options.Schema.For<Delivery>().DocumentAlias("delivery");
        options.Schema.For<StatusList>().DocumentAlias("status_list");
        options.Schema.For<BatchJob>().DocumentAlias("batch");

        options.Column<RegistryRecord>("person_id", record => record.PersonId);
        options.Column<RegistryRecord>("due_at", record => record.DueAt, sparse: true);
        options.Column<Offer>("record_id", offer => offer.Basis.RecordId);
        options.Column<Offer>("person_id", offer => offer.Basis.PersonId);
        options.Column<Offer>("recorded", offer => offer.Recorded, paged: true);
        options.Column<Offer>("awaited_until", offer => offer.AwaitedUntil, sparse: true);
        options.Column<Delivery>("state", delivery => delivery.State, paged: true);
        options.Column<Delivery>("offer_id", delivery => delivery.OfferId, sparse: true);
        options.Column<Credential>("record_id", credential => credential.Issuance.Basis.RecordId);
        options.Column<Credential>("person_id", credential => credential.Issuance.Basis.PersonId);
        options.Column<Credential>("recorded", credential => credential.Revocation.Recorded, paged: true);
        options.Policies.ForAllDocuments(IndexPendingOffers);
    }

    // Finds the few that have expired, or are of a rare type, among many that are pending.
    private static void IndexPendingOffers(DocumentMapping mapping)
    {
        if (mapping.DocumentType != typeof(Offer))
            return;

        mapping.DuplicateField([typeof(Offer).GetProperty(nameof(Offer.ExpiresAt))!], columnName: "expires_at");
        mapping.DuplicateField([typeof(Offer).GetProperty(nameof(Offer.Basis))!, typeof(Basis).GetProperty(nameof(Basis.Type))!], columnName: "credential_type");
        mapping.AddIndex("expires_at", "credential_type").Predicate = "recorded::text = 'Pending'::text";
    }

    /// <summary>An indexed column under a name that the ledger's own SQL can rely on.</summary>
    private static void Column<T>(this StoreOptions options, string name, Expression<Func<T, object?>> member, bool sparse = false, bool paged = false) =>
        options.Policies.ForAllDocuments(mapping =>
        {
            if (mapping.DocumentType != typeof(T))
                return;

            mapping.DuplicateField(FindMembers.Determine(member), columnName: name);
            mapping.AddIndex(paged ? [name, "id"] : [name]).Predicate = sparse ? $"{name} is not null" : null;
        });
}
