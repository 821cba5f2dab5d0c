using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types.Files;
using Issuant.Domain;
using Issuant.Domain.Records;
using Microsoft.Extensions.Hosting;

namespace Issuant.Application.Types;

/// <summary>Defines the models and types that ship with the product, unless somebody has since changed or retired them.</summary>
internal sealed class BuiltInDefinitions(CommandBus bus, DossierReader reader) : IHostedService
{
    public static IEnumerable<SourceModel> Models => Files(".model.json").Select(text => ModelFile.Read(text).Value);

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var catalogue = await reader.CatalogueAsync();
        foreach (var model in Models)
        {
            if (catalogue.Models.GetValueOrDefault(model.Name)?[^1].Stamp.By is null or Actors.System)
                _ = (await bus.SendAsync(new DefineModel(model) { By = Actors.System }, cancellationToken)).Value;
        }

        foreach (var type in Files(".type.json").Select(text => TypeFile.Read(text).Value.Types[0].Definition))
        {
            var known = catalogue.Types.GetValueOrDefault(type.Code);
            if (known is null || (known is { Retired: null, Current.Defined.By: Actors.System } && !DefinitionFile.Same(known.Current.Definition, type)))
                _ = (await bus.SendAsync(new DefineType(type) { By = Actors.System }, cancellationToken)).Value;
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static IEnumerable<string> Files(string ending)
    {
        var assembly = typeof(BuiltInDefinitions).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.EndsWith(ending, StringComparison.Ordinal)).Order(StringComparer.Ordinal))
        {
            using var file = new StreamReader(assembly.GetManifestResourceStream(name)!);
            yield return file.ReadToEnd();
        }
    }
}
