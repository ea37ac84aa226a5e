using System.Collections.Concurrent;
using System.Diagnostics;
using SdeCluster.Coordinator.Services;
using SdeCluster.Formats.Overviews;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Coordinator.Dashboard;

/// <summary>The overviews of the few sweeps that are being watched. Each result is read once, and a request reads only a few more.</summary>
internal sealed class LiveOverviews
{
    private const int Capacity = 4;

    private static readonly TimeSpan s_readingTime = TimeSpan.FromSeconds(1);

    private readonly RecentItems<ConcurrentDictionary<int, Read>> _recent = new(Capacity);

    public async Task<SweepOverview> Of(
        SweepService sweeps,
        string sweep,
        ToolWords words,
        CancellationToken cancellation
    )
    {
        var status = await sweeps.Queries.Status(sweep, cancellation);
        if (status.Study is not null)
        {
            throw new RefusedException(Protocol.Answer.Types.Refusal.Conflict, "A study has tables, and no overview.");
        }

        // The warnings name the address that the browser used.
        var known = _recent.Get($"{sweep} {words.Put(Inference.Messages.Setting.Resume)}", () => []);
        var clock = Stopwatch.StartNew();
        List<SeriesDigest> digests = [];
        var unread = 0;
        foreach (var (s, series) in status.Series.Index())
        {
            var read = known.GetValueOrDefault(s) is { } kept && kept.Of == series ? kept : null;
            if (series.HasResult && read is null && clock.Elapsed < s_readingTime)
            {
                var json = await sweeps.Store.Result(sweep, s, cancellation);
                var input = await sweeps.Store.InputOf(sweep, s);
                read = known[s] = new Read(
                    series,
                    DigestedResult.Of(input.Series, Json.Read<SweepResult>(json.Span).In(words))
                );
            }

            unread += series.HasResult && read is null ? 1 : 0;
            var link = series.HasResult ? $"dashboard/sweeps/{sweep}/report/{s}" : null;

            digests.Add(new SeriesDigest(series.Name, link, read?.Result, series.Error));
        }

        var shared = status.HasShared ? await sweeps.Store.Shared(sweep, cancellation) : null;
        return new SweepOverview(status.Name, digests, shared) { Unread = unread };
    }

    // A series that is published again has another status.
    private sealed record Read(SeriesStatus Of, DigestedResult Result);
}
