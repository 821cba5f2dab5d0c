using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Domain;
using Issuant.Domain.Catalogues;
using Issuant.Domain.Records;
using Issuant.Domain.Types;
using Microsoft.Extensions.Hosting;

namespace Issuant.Application.Types;

/// <summary>
/// Defines the models and types that ship with the product, unless somebody has since changed or retired them. A name
/// that was in use before it had a built-in stays its users'.
/// </summary>
internal sealed class BuiltInDefinitions(CommandBus bus, DossierReader reader, ModelUse use) : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var catalogue = await reader.CatalogueAsync();
        foreach (var model in BuiltIns.Models)
        {
            if (await IsOursAsync(model.Name, catalogue, cancellationToken))
                await DefineAsync(model, catalogue, cancellationToken);
        }

        catalogue = await reader.CatalogueAsync();
        foreach (var type in BuiltIns.Types.Where(type => IsDue(type, catalogue)))
            _ = (await bus.SendAsync(new DefineType(type) { By = Actors.System }, cancellationToken)).Value;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static bool IsDue(TypeDefinition type, Catalogue catalogue)
    {
        if (catalogue.Types.GetValueOrDefault(type.Code) is not { } known)
            return catalogue.Models.GetValueOrDefault(type.SourceModel)?[^1].Stamp.By is Actors.System;

        return known.Retired is null && BuiltIns.SuccessorOf(known.Current) is not null;
    }

    private async Task<bool> IsOursAsync(string name, Catalogue catalogue, CancellationToken cancellation) =>
        catalogue.Models.TryGetValue(name, out var versions)
            ? versions[^1].Stamp.By is Actors.System
            : !await use.IsTakenAsync(name, catalogue, cancellation);

    private async Task DefineAsync(SourceModel model, Catalogue catalogue, CancellationToken cancellation)
    {
        List<string> free = [];
        foreach (var alias in model.Aliases ?? [])
        {
            if (await use.MayBeAliasAsync(alias, model.Name, catalogue, cancellation))
                free.Add(alias);
        }

        var command = new DefineModel(model with { Aliases = free is [] ? null : free }) { By = Actors.System };
        _ = (await bus.SendAsync(command, cancellation)).Value;
    }
}
