using System.Runtime.CompilerServices;
using Issuant.Domain.Records;
using Marten;

namespace Issuant.Projections;

/// <summary>The files that a commit has already read and holds the guards of, so that its views need not be read again.</summary>
internal static class KnownViews
{
    private static readonly ConditionalWeakTable<IQuerySession, Dictionary<Guid, object>> BySession = [];

    public static void Knows(this IQuerySession session, RecordFile file)
    {
        var views = BySession.GetOrCreateValue(session);
        views[file.Record.Id] = file.Record;
        foreach (var offer in file.Offers)
            views[offer.Id] = offer;
        foreach (var credential in file.Credentials)
            views[credential.Id] = credential;
    }

    public static TView? Known<TView>(this IQuerySession session, Guid id)
        where TView : class => BySession.TryGetValue(session, out var views) ? views.GetValueOrDefault(id) as TView : null;
}
