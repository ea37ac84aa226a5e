using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Figures;

/// <summary>Chooses a log frequency axis for a spectrum whose interest a linear one would squeeze into its first tenth.</summary>
internal static class OpeningView
{
    private const double SqueezedShare = 0.1;

    // A log PSD that varies by less than this is as good as flat, wherever it does so.
    private const double LeastRange = 1;

    /// <summary>All segments open alike, so that they can be compared: as suits most of the samples.</summary>
    public static bool IsLogarithmic(IReadOnlyList<SegmentSpectrum> segments) =>
        2 * segments.Where(IsSqueezed).Sum(Length) >= segments.Sum(Length);

    private static int Length(SegmentSpectrum segment) => segment.End - segment.Start + 1;

    private static bool IsSqueezed(SegmentSpectrum segment)
    {
        var edge = SqueezedShare * segment.Frequency[^1];
        return CyclesLieBelow(segment, edge) || FallsBelow(segment, edge);
    }

    /// <summary>The highest credible cycle does, or most of them do.</summary>
    private static bool CyclesLieBelow(SegmentSpectrum segment, double edge)
    {
        var cycles = segment.Peaks.Where(peak => peak.IsCredible && peak.Frequency > 0).ToList();
        return cycles.Count > 0
            && (cycles[0].Frequency < edge || 2 * cycles.Count(peak => peak.Frequency < edge) > cycles.Count);
    }

    /// <summary>Over half of the background's range is crossed below the edge.</summary>
    private static bool FallsBelow(SegmentSpectrum segment, double edge)
    {
        // Frequency zero is left out, since a log axis could not show what happens there.
        var curve = (segment.BackgroundLogPsd ?? segment.LogPsdMean).Skip(1).ToList();
        var low = curve.Where((_, j) => segment.Frequency[j + 1] <= edge).ToList();
        var range = curve.Max() - curve.Min();
        return low.Count > 0 && range > LeastRange && 2 * (low.Max() - low.Min()) > range;
    }
}
