using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions.Waveform;

/// <summary>
/// Places a cut to the sample. The blocks say roughly where it is. An autoregression with Student-t errors is then fitted
/// to each side, away from there, and every sample votes for the side that predicts it better.
/// </summary>
/// <remarks>
/// A true log likelihood ratio has a long-run variance of about twice its mean. The votes are scaled down until they have
/// that too, on samples that were not fitted. Where the autoregressions tell the sides apart badly they say little.
/// </remarks>
internal static class CutLocator
{
    private const int SamplesALag = 16;
    private const int MostTraining = 4096;
    private const int Chunks = 8;
    private const int ShortestTraining = 32;
    private const double LargestVote = 5;

    // The votes read the same samples as the blocks did, so the blocks count half.
    private const double WeightOfBlocks = 0.5;

    private static readonly int[] s_orders = [0, 2, 4, 8, 16];

    /// <summary>By the blocks alone.</summary>
    public static CutPosition Roughly(WindowTest test, int minSegment, double weight) =>
        CutPosition.From(test.Window.Start + minSegment, LogDensityOfBlocks(test, minSegment, weight));

    public static CutPosition Locate(double[] series, WindowTest test, int minSegment)
    {
        var window = test.Window;
        var first = window.Start + minSegment;
        var logDensity = LogDensityOfBlocks(test, minSegment, WeightOfBlocks);
        var rough = CutPosition.From(first, logDensity);
        var halfBlock = (int)(0.5 * test.BlockLength);
        var doubtful = new Extent(
            Math.Max(first, rough.Quantile(0.05) - halfBlock),
            Math.Min(window.End - minSegment, rough.Quantile(0.95) + halfBlock)
        );
        if (Votes(series, window, doubtful) is { } votes)
        {
            double total = 0;
            for (var i = 1; i < logDensity.Length; i++)
            {
                total += votes[first + i - 1 - window.Start];
                logDensity[i] += total;
            }
        }

        return CutPosition.From(first, logDensity);
    }

    private static double[] LogDensityOfBlocks(WindowTest test, int minSegment, double weight) =>
        [
            .. Enumerable
                .Range(test.Window.Start + minSegment, test.Window.Length - (2 * minSegment) + 1)
                .Select(cut => weight * test.LogDensity(cut)),
        ];

    // For each sample of the window, the scaled log ratio of its density before the cut to that after.
    private static double[]? Votes(double[] series, Extent window, Extent doubtful)
    {
        var shorter = Math.Min(doubtful.Start - window.Start, window.End - doubtful.End);
        if (shorter < ShortestTraining)
        {
            return null;
        }

        var before = new Extent(Math.Max(window.Start, doubtful.Start - MostTraining), doubtful.Start);
        var after = new Extent(doubtful.End, Math.Min(window.End, doubtful.End + MostTraining));
        double[]? best = null;
        double mostInformation = 0;
        foreach (var order in s_orders.Where(order => order * SamplesALag <= shorter))
        {
            var usedBefore = before with { Start = Math.Max(before.Start, window.Start + order) };
            var votes = CrossFitted(series, window, usedBefore, after, order);
            var earlier = LongRun(votes.AsSpan(usedBefore.Start - window.Start, usedBefore.Length));
            var later = LongRun(votes.AsSpan(after.Start - window.Start, after.Length));
            var (centre, scale) = Calibrate(earlier, later);
            var gap = earlier.Mean - later.Mean;
            if (gap > 0 && scale * gap > mostInformation)
            {
                mostInformation = scale * gap;
                best = Array.ConvertAll(votes, vote => scale * (vote - centre));
            }
        }

        return best;
    }

    // Votes that lean the same way on both sides are first centred, at the point where both sides allow one scale.
    private static (double Centre, double Scale) Calibrate(Moments earlier, Moments later)
    {
        var shareOfLater = later.Variance / (earlier.Variance + later.Variance);
        var centre = earlier.Mean > 0 && later.Mean < 0 ? 0 : double.Lerp(later.Mean, earlier.Mean, shareOfLater);
        var scale = 2 * Math.Min((earlier.Mean - centre) / earlier.Variance, (centre - later.Mean) / later.Variance);
        return (centre, Math.Min(1, scale));
    }

    // Each side's chunks are dealt into two folds. A sample of one fold is scored by the other's fit, and any other by both.
    private static double[] CrossFitted(double[] series, Extent window, Extent before, Extent after, int order)
    {
        int? FoldOf(int t) =>
            t >= before.Start && t < before.End ? (t - before.Start) * Chunks / before.Length % 2
            : t >= after.Start && t < after.End ? (t - after.Start) * Chunks / after.Length % 2
            : null;

        var votes = new double[window.Length];
        for (var fold = 0; fold < 2; fold++)
        {
            StudentPredictor Fit(Extent side) =>
                StudentPredictor.Fit(
                    series,
                    [.. Enumerable.Range(side.Start, side.Length).Where(t => FoldOf(t) == fold)],
                    order
                );

            var earlier = Fit(before);
            var later = Fit(after);
            for (var t = window.Start + order; t < window.End; t++)
            {
                var own = FoldOf(t);
                if (own != fold)
                {
                    var ratio = earlier.LogDensity(series, t) - later.LogDensity(series, t);
                    votes[t - window.Start] += (own is null ? 0.5 : 1) * Math.Clamp(ratio, -LargestVote, LargestVote);
                }
            }
        }

        return votes;
    }

    // The mean, and the variance that a sum gains with each term, from overlapping batches.
    private static Moments LongRun(ReadOnlySpan<double> votes)
    {
        const double LeastVariance = 1e-6;
        var batch = (int)Math.Sqrt(votes.Length);
        var sums = new double[votes.Length - batch + 1];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = Blas.Sum(votes.Slice(i, batch));
        }

        return new Moments(Blas.Sum(votes) / votes.Length, Math.Max(sums.Variance() / batch, LeastVariance));
    }

    private readonly record struct Moments(double Mean, double Variance);
}
