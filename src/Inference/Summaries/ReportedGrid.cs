namespace SdeCluster.Inference.Summaries;

/// <summary>Which of a segment's Fourier frequencies a result gives.</summary>
internal static class ReportedGrid
{
    /// <summary>A series up to this length has them all.</summary>
    public const int LongestInFull = 500_000;

    // Steps are at most this share of the whole range, and near zero this share of the frequency.
    private const int FewestSteps = 8192;
    private const int StepsInAnEFold = 500;

    // A sharp peak gets a point whenever the curve has moved this far, while there is room for such points.
    private const double LargestMove = 0.02;
    private const int MostAdded = 8192;
    private const int MostShares = 64;

    /// <param name="seriesLength">Of all the segments together.</param>
    /// <param name="logPsd">The segment's estimate at every Fourier frequency, lines included.</param>
    /// <param name="copies">How many segments share the spectrum. Each has a copy, so they share its room too.</param>
    public static int[] Indices(int seriesLength, double[] logPsd, int copies = 1)
    {
        if (seriesLength <= LongestInFull && (copies == 1 || (long)copies * logPsd.Length <= FewestSteps))
        {
            return [.. Enumerable.Range(0, logPsd.Length)];
        }

        // The spectra of a long series share the room too, each by its length.
        var spectra = seriesLength > LongestInFull ? seriesLength / (2 * logPsd.Length) : 1;
        var share = (int)Math.Min((long)copies * Math.Max(spectra, 1), MostShares);
        var longestStep = Math.Max(1, logPsd.Length / (FewestSteps / share));
        var travel = logPsd
            .Skip(1)
            .Zip(logPsd, (after, before) => Math.Min(Math.Abs(after - before), LargestMove))
            .Sum();
        var move = Math.Max(LargestMove, travel * share / MostAdded);
        List<int> kept = [0];
        for (var j = 1; j < logPsd.Length - 1; j++)
        {
            var isDue = j - kept[^1] >= Math.Clamp(j / (StepsInAnEFold / share), 1, longestStep);

            // Looking one ahead keeps the foot of a line as well as its top.
            var hasMoved = Math.Max(Math.Abs(logPsd[j] - logPsd[kept[^1]]), Math.Abs(logPsd[j + 1] - logPsd[j])) > move;
            if (isDue || hasMoved)
            {
                kept.Add(j);
            }
        }

        return [.. kept, logPsd.Length - 1];
    }
}
