using System.Collections.Concurrent;
using System.Diagnostics;
using SdeCluster.Formats.Overviews;
using SdeCluster.Inference.Results;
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
        ResumeAdvice advice,
        CancellationToken cancellation
    )
    {
        var status = await sweeps.Status(sweep, cancellation);
        if (status.Study is not null)
        {
            throw new RefusedException(Protocol.Answer.Types.Refusal.Conflict, "A study has tables, and no overview.");
        }

        var known = _recent.Get(sweep, () => []);
        var clock = Stopwatch.StartNew();
        List<SeriesDigest> digests = [];
        var unread = 0;
        foreach (var (s, series) in status.Series.Index())
        {
            var read = known.GetValueOrDefault(s) is { } kept && kept.Of == series ? kept : null;
            if (series.HasResult && read is null && clock.Elapsed < s_readingTime)
            {
                var json = await sweeps.Result(sweep, s, cancellation);
                var input = await sweeps.InputOf(sweep, s);
                read = known[s] = new Read(series, DigestedResult.Of(input.Series, Json.Read<SweepResult>(json.Span)));
            }

            unread += series.HasResult && read is null ? 1 : 0;
            var link = series.HasResult ? $"dashboard/sweeps/{sweep}/report/{s}" : null;
            var result = read is null
                ? null
                : read.Result with
                {
                    Warnings = [.. read.Result.Warnings.Select(advice.Reword)],
                };
            digests.Add(new SeriesDigest(series.Name, link, result, series.Error));
        }

        var shared = status.Joint ? await sweeps.Shared(sweep, cancellation) : null;
        return new SweepOverview(status.Name, digests, shared) { Unread = unread };
    }

    // A series that is published again has another status.
    private sealed record Read(SeriesStatus Of, DigestedResult Result);
}
