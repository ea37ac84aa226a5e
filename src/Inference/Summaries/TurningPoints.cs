namespace SdeCluster.Inference.Summaries;

/// <summary>A peak, and the troughs or ends on each side of it, as indices into a curve.</summary>
internal readonly record struct Summit(int Left, int Index, int Right);

/// <summary>The paper's turning-point algorithm: an alternating sequence of peaks and troughs, then its refinements.</summary>
internal static class TurningPoints
{
    /// <summary>The peaks of a log spectrum, in order of frequency. A flat curve has none.</summary>
    public static List<Summit> Peaks(IReadOnlyList<double> curve, PeakRule rule)
    {
        var heights = Heights(curve, rule.Smoothing);
        var highest = heights.Max();
        var all = Alternate(Extremes(heights, rule.Window), heights);
        var kept = all.Where(point => !point.IsPeak || heights[point.Index] >= highest - (rule.Delta ?? highest));
        var refined = DropGentle(Alternate(DropLow(kept, heights, highest, rule), heights), heights, rule.LogGradient);

        // A peak's basin ends at the troughs that were beside it before its neighbours were dropped.
        return
        [
            .. refined
                .Where(point => point.IsPeak && highest > 0)
                .Select(point => all.IndexOf(point))
                .Select(at => new Summit(
                    at > 0 ? all[at - 1].Index : 0,
                    all[at].Index,
                    at + 1 < all.Count ? all[at + 1].Index : heights.Length - 1
                )),
        ];
    }

    // A spectrum is even about both ends, so smoothing reflects there.
    private static double[] Heights(IReadOnlyList<double> curve, int smoothing)
    {
        var last = curve.Count - 1;
        smoothing = Math.Min(smoothing, last);
        double[] smoothed =
            smoothing == 0
                ? [.. curve]
                :
                [
                    .. curve.Select(
                        (_, j) =>
                            Enumerable
                                .Range(j - smoothing, (2 * smoothing) + 1)
                                .Average(i => curve[last - Math.Abs(last - Math.Abs(i))])
                    ),
                ];
        var lowest = smoothed.Min();
        return [.. smoothed.Select(value => value - lowest)];
    }

    private static IEnumerable<Point> Extremes(double[] heights, int window)
    {
        for (var j = 0; j < heights.Length; j++)
        {
            bool peak = true;
            bool trough = true;
            for (
                var i = Math.Max(j - window, 0);
                i <= Math.Min(j + window, heights.Length - 1) && (peak || trough);
                i++
            )
            {
                peak = peak && heights[j] >= heights[i];
                trough = trough && heights[j] <= heights[i];
            }

            if (peak != trough)
            {
                yield return new(j, peak);
            }
        }
    }

    // Of two peaks in a row the higher stays, and of two troughs the lower. A trough must lie below the peak before it.
    private static List<Point> Alternate(IEnumerable<Point> points, double[] heights)
    {
        var sequence = new List<Point>();
        foreach (var point in points)
        {
            if (
                sequence.Count == 0
                || (
                    point.IsPeak
                        ? heights[point.Index] > heights[sequence[^1].Index]
                        : heights[point.Index] < heights[sequence[^1].Index]
                )
            )
            {
                if (sequence.Count > 0 && sequence[^1].IsPeak == point.IsPeak)
                {
                    sequence.RemoveAt(sequence.Count - 1);
                }

                sequence.Add(point);
            }
        }

        return sequence;
    }

    private static IEnumerable<Point> DropLow(
        IEnumerable<Point> points,
        double[] heights,
        double highest,
        PeakRule rule
    )
    {
        var reference = rule.RatioTo == PeakReference.Maximum ? highest : 0;
        foreach (var point in points)
        {
            if (!point.IsPeak || heights[point.Index] >= rule.Ratio * reference)
            {
                reference = point.IsPeak && rule.RatioTo == PeakReference.Neighbour ? heights[point.Index] : reference;
                yield return point;
            }
        }
    }

    // The later point of a gentle pair goes, and the earlier with it unless the later was the last of all.
    private static List<Point> DropGentle(List<Point> points, double[] heights, double threshold)
    {
        for (var at = 0; at + 1 < points.Count; at++)
        {
            var first = points[at].Index;
            var second = points[at + 1].Index;
            if (Math.Abs(Math.Log(heights[second] / heights[first])) / (second - first) < threshold)
            {
                var final = at + 2 == points.Count;
                points.RemoveRange(final ? at + 1 : at, final ? 1 : 2);
                at = Math.Max(at - 2, -1);
            }
        }

        return points;
    }

    private readonly record struct Point(int Index, bool IsPeak);
}
