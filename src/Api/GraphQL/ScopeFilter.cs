using HotChocolate.Resolvers;
using Issuant.Api.Access;
using Issuant.Application.Catalogues;
using Issuant.Application.People;
using Issuant.Application.Types;
using Issuant.Domain.Catalogues;
using Issuant.Projections.Wallets;

namespace Issuant.Api.GraphQL;

/// <summary>Turns the filter arguments that lists share into a scope.</summary>
internal static class ScopeFilter
{
    public const string StateHelp = "Only those in this state now, or at asOf.";
    public const string TypeHelp = "A credential type's code.";
    public const string SubjectHelp = "The registry's id of the person. For operators only.";
    public const string RecordHelp = "The registry's key of the record; needs credentialType. For operators only.";
    public const string PseudonymHelp = "A person's pseudonym.";

    public static async Task<Scope> ScopeAsync(this IResolverContext context, string? credentialType, string? subjectId, string? recordKey, string? pseudonym)
    {
        var catalogue = context.Service<CatalogueCache>().Latest;
        if (credentialType is not null && !catalogue.Types.ContainsKey(credentialType))
            throw Connections.Refuse("UNKNOWN_TYPE", catalogue.UnknownType(credentialType).Message);
        if (recordKey is not null && credentialType is null)
            throw Connections.Refuse("INVALID_INPUT", "recordKey needs credentialType.");

        var model = credentialType is null ? null : catalogue.ModelOf(catalogue.Types[credentialType]);
        return await context.PersonAndRecordAsync(model, subjectId, recordKey, pseudonym) with { Type = credentialType };
    }

    public static async Task<Scope> PersonAndRecordAsync(this IResolverContext context, string? model, string? subjectId, string? recordKey, string? pseudonym)
    {
        // Filtering by a registry's id would tell an auditor whose pseudonym is whose.
        if ((subjectId ?? recordKey) is not null && context.GetUser()?.Has(nameof(Role.Operator)) is not true)
            throw Connections.Refuse(ErrorCodes.Authentication.NotAuthorized, "Only an operator may filter by subjectId or recordKey.");
        if (subjectId is not null && pseudonym is not null)
            throw Connections.Refuse("INVALID_INPUT", "Give subjectId or pseudonym, not both.");

        var people = context.Service<PeopleDirectory>();
        return new(
            subjectId is not null ? (await people.FindAsync(subjectId, context.RequestAborted))?.Id ?? Guid.Empty : pseudonym is null ? null : Ids.Parse(pseudonym),
            recordKey is null || model is null ? null : await people.FindRecordAsync(model, recordKey, context.RequestAborted) ?? Guid.Empty);
    }
}
