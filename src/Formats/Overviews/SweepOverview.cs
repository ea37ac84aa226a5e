using SdeCluster.Formats.Writing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Overviews;

/// <summary>All the series of a sweep together, as index.html, the dashboard and the terminal show them.</summary>
/// <param name="Name">Of the sweep.</param>
/// <param name="Series">In the order of the sweep, and then those that were left out of it.</param>
/// <param name="Shared">Null unless they are channels that share their changes.</param>
internal sealed record SweepOverview(string Name, IReadOnlyList<SeriesDigest> Series, SharedChanges? Shared)
{
    private const int MostChannelsNamed = 12;

    /// <summary>How many of the series have a result that has not been read yet.</summary>
    public int Unread { get; init; }

    public IReadOnlyList<LikeMessages> Warnings =>
        LikeMessages.Among(Series.Select(series => series.Result?.Warnings ?? []));

    /// <summary>How many series came to what.</summary>
    public string Tally
    {
        get
        {
            var results = Series.Select(series => series.Result).OfType<DigestedResult>().ToList();
            var failed = Series.Count(series => series.Error is not null);
            var unfinished = Series.Count - results.Count - failed - Unread;
            var found =
                results.Count > 0
                    ? $" Changes were found in {results.Count(result => result.Changes.Count > 0)}, and {results.Count(result => result.Converged)} converged."
                    : "";
            var ofUnfinished = unfinished > 0 ? $" Not finished: {unfinished}." : "";
            var ofFailed = failed > 0 ? $" Failed or skipped: {failed}." : "";
            var ofUnread = Unread > 0 ? $" Still loading: {Unread}." : "";
            return $"Results for {results.Count} of {Series.Count} series.{found}{ofUnread}{ofUnfinished}{ofFailed}";
        }
    }

    /// <summary>The shared changes in words. A line that belongs to the one before it is indented.</summary>
    public IReadOnlyList<string> SharedLines => Shared is null ? [] : [.. Describe(Shared)];

    private IEnumerable<string> Describe(SharedChanges shared)
    {
        var count = shared.ChangePoints.Count;
        var found = count switch
        {
            0 => "No shared change was found",
            1 => "One shared change was found",
            _ => $"{count} shared changes were found",
        };
        var votes = shared.Channels.Sum(channel => channel.Weight);
        var repeats =
            votes < shared.Channels.Count - 0.5 ? $", which are correlated and count as {Digits.Rough(votes)}" : "";
        yield return $"{found} in {shared.Channels.Count} channels{repeats}. The probability of at least one is {Findings.Probability(shared.AnyChangeProbability)}.";
        var samples = Series.FirstOrDefault(one => one.Result is not null)?.Result?.Samples ?? SampleNames.WithoutRate;
        foreach (var cut in shared.ChangePoints)
        {
            var interval = $"{samples.Name(cut.Lower, cut.LowerTime)} to {samples.Name(cut.Upper, cut.UpperTime)}";
            yield return $"  Change after sample {samples.Name(cut.Index, cut.Time)}, 95% interval {interval}, probability {Findings.Probability(cut.Probability)}: {Changing(cut)}";
        }
    }

    private static string Changing(SharedChangePoint cut)
    {
        var likely = cut.Series.Where(channel => channel.Probability > 0.5).ToList();
        var named = likely.Select(one => $"{one.Name} ({Findings.Probability(one.Probability)})");
        return likely.Count == 0
            ? "no one channel is more likely to have it than not"
            : $"in {Findings.List([.. named], MostChannelsNamed)}";
    }
}
