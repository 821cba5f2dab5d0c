using Issuant.Api.Client;
using Issuant.Application.Commands;
using Issuant.Application.Ledgers;
using Issuant.Application.Types;
using Issuant.Application.Types.Files;
using Issuant.Domain;

namespace Issuant.Api.Types;

/// <summary>Defines the models and types in the folder that Issuant__TypesDir names. Every file is checked before any is defined.</summary>
internal sealed partial class TypesFolder(IConfiguration configuration, TypeChecker checker, DossierReader reader, CommandBus bus, ILogger<TypesFolder> logger) : IHostedService
{
    public const int MaxFiles = 500;
    private const string Setting = "Issuant__TypesDir";

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        if (configuration["Issuant:TypesDir"]?.Trim() is not { Length: > 0 } folder)
            return;

        var files = FilesIn(folder).ToLookup(file => file.EndsWith(".model.json", StringComparison.OrdinalIgnoreCase));
        var models = files[true].Select(file => (File: file, Model: Accepted(file, ModelFile.Read(TextOf(file))))).ToArray();
        List<(string File, TypeFile Content)> types = [];
        foreach (var file in files[false])
            types.Add((file, Accepted(file, await checker.ReadAsync(TextOf(file), cancellationToken))));

        RefuseRepeats(models.Select(found => (found.File, found.Model.Name)));
        RefuseRepeats(types.SelectMany(found => found.Content.Types.Select(type => (found.File, type.Definition.Code))));

        var catalogue = await reader.CatalogueAsync();
        foreach (var (file, model) in models)
        {
            if (IsNews(model, catalogue.Models.GetValueOrDefault(model.Name)?.Select(version => (version.Model, version.Stamp))))
                Accepted(file, await bus.SendAsync(new DefineModel(model) { By = Actors.TypesFolder }, cancellationToken));
        }

        foreach (var (file, content) in types)
        {
            var changed = content.Types.Where(type =>
                IsNews(type.Definition, catalogue.Types.GetValueOrDefault(type.Definition.Code)?.Versions.Select(version => (version.Definition, version.Defined)))).ToArray();
            foreach (var (definition, findings) in changed)
            {
                if ((await bus.SendAsync(new DefineType(definition) { By = Actors.TypesFolder }, cancellationToken)).Refusal is { } refusal)
                    throw Bad(file, findings.Locate(refusal).Message);
            }

            foreach (var note in changed is [] ? [] : content.Notes)
                LogNote(file, note);
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>A file says nothing new if it matches what the folder last defined, or anything defined since.</summary>
    private static bool IsNews<T>(T written, IEnumerable<(T Definition, Stamp Stamp)>? history)
    {
        var versions = history?.ToList() ?? [];
        var lastFromFolder = versions.FindLastIndex(version => version.Stamp.By is Actors.TypesFolder);
        return !versions.Skip(lastFromFolder).Any(version => DefinitionFile.Same(version.Definition, written));
    }

    private static string[] FilesIn(string folder)
    {
        try
        {
            // Names that start with a dot are editors' and Kubernetes' own.
            string[] files = [.. Directory.EnumerateFiles(folder)
                .Where(file => Path.GetFileName(file) is not ['.', ..] && Path.GetExtension(file).ToUpperInvariant() is ".JSON" or ".XML").Order(StringComparer.Ordinal)];
            return files.Length <= MaxFiles ? files : throw new StartupException($"{Setting} may hold at most {MaxFiles} files.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"{Setting} must be a folder that can be read. {fault.Message}");
        }
    }

    private static string TextOf(string file)
    {
        try
        {
            return new FileInfo(file).Length <= DefinitionText.MaxBytes
                ? DefinitionText.Decode(File.ReadAllBytes(file))
                : throw Bad(file, $"Must be at most {DefinitionText.MaxLength} characters.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or FormatException)
        {
            throw Bad(file, fault.Message);
        }
    }

    private static void RefuseRepeats(IEnumerable<(string File, string Name)> definitions)
    {
        if (definitions.GroupBy(found => found.Name).Select(same => same.ToArray()).FirstOrDefault(same => same.Length > 1) is [var first, var second, ..])
            throw Bad(second.File, $"{second.Name} is in {Path.GetFileName(first.File)} too.");
    }

    private static T Accepted<T>(string file, Outcome<T> outcome) => outcome.Refusal is { } refusal ? throw Bad(file, refusal.Message) : outcome.Value;

    private static StartupException Bad(string file, string problem) => new(Terminal.Safe($"{file}, in {Setting}: {problem}"));

    [LoggerMessage(LogLevel.Information, "{File}: {Note}")]
    private partial void LogNote(string file, string note);
}
