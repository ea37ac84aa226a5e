using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>The partition that results are reported on.</summary>
internal static class ModalPartition
{
    /// <summary>The median of each cut, given the most probable number of segments among those that have kept draws.</summary>
    public static int[] Of(PartitionTally tally, IEnumerable<Draw> draws)
    {
        var counts = draws.Select(draw => draw.Segments).Distinct().Order().ToList();
        var probability = tally.SegmentCountProbability(counts[^1]);
        var segments = counts.MaxBy(count => probability[count - 1]);
        return [.. Enumerable.Range(0, segments - 1).Select(j => tally.CutQuantile(segments, j, 0.5))];
    }
}
