using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// Rank-normalised split R-hat with bulk and tail effective sample sizes, as defined by Vehtari, Gelman, Simpson,
/// Carpenter and Bürkner (2021). A quantity that never varies has none: its figures are not a number.
/// </summary>
internal readonly record struct Convergence(double Rhat, double EssBulk, double EssTail)
{
    private static double[] s_normalScores = [];

    /// <param name="chains">Equally long, with at least 8 draws each.</param>
    [MethodImpl(Lanes.Hot)]
    public static Convergence Of(IReadOnlyList<double[]> chains)
    {
        var half = chains[0].Length / 2;
        double[] all = Joined(chains);
        double[] split = Split(chains);
        double lower = Quantiles.Of(all, 0.05);
        double median = Quantiles.Of(all, 0.5);
        double upper = Quantiles.Of(all, 0.95);
        double[] folded = new double[split.Length];
        double[] belowLower = new double[split.Length];
        double[] belowUpper = new double[split.Length];
        for (var i = 0; i < split.Length; i++)
        {
            folded[i] = Math.Abs(split[i] - median);
            belowLower[i] = split[i] <= lower ? 1 : 0;
            belowUpper[i] = split[i] <= upper ? 1 : 0;
        }

        var order = RadixSort.Order(split);
        var bulk = new ChainVariances(RankNormalise(split, order), half);
        return new(
            double.MaxNumber(bulk.Rhat, new ChainVariances(RankNormalise(folded, Outwards(order, folded)), half).Rhat),
            bulk.EffectiveSize(),
            double.MinNumber(
                new ChainVariances(belowLower, half).EffectiveSize(),
                new ChainVariances(belowUpper, half).EffectiveSize()
            )
        );
    }

    /// <summary>The effective sample size for the mean, without rank normalisation.</summary>
    public static double EffectiveSize(IReadOnlyList<double[]> chains) =>
        new ChainVariances(Split(chains), chains[0].Length / 2).EffectiveSize();

    /// <summary>The worse of each figure.</summary>
    public Convergence Worst(Convergence other) =>
        new(
            double.MaxNumber(Rhat, other.Rhat),
            double.MinNumber(EssBulk, other.EssBulk),
            double.MinNumber(EssTail, other.EssTail)
        );

    private static double[] Joined(IReadOnlyList<double[]> chains)
    {
        var all = new double[chains[0].Length * chains.Count];
        for (var c = 0; c < chains.Count; c++)
        {
            chains[c].CopyTo(all, c * chains[0].Length);
        }

        return all;
    }

    // Along the sorted draws the distance from the median falls and then rises, so its order is a merge of the two ends.
    [MethodImpl(Lanes.Hot)]
    private static int[] Outwards(int[] order, double[] distances)
    {
        var merged = new int[order.Length];
        var low = 0;
        var high = order.Length - 1;
        for (var rank = high; rank >= 0; rank--)
        {
            merged[rank] = distances[order[low]] > distances[order[high]] ? order[low++] : order[high--];
        }

        return merged;
    }

    // The halves of every chain, end to end. An odd chain loses its middle draw.
    private static double[] Split(IReadOnlyList<double[]> chains)
    {
        var half = chains[0].Length / 2;
        var halves = new double[2 * half * chains.Count];
        for (var c = 0; c < chains.Count; c++)
        {
            chains[c].AsSpan(0, half).CopyTo(halves.AsSpan(2 * c * half));
            chains[c].AsSpan(chains[c].Length - half).CopyTo(halves.AsSpan(((2 * c) + 1) * half));
        }

        return halves;
    }

    [MethodImpl(Lanes.Hot)]
    private static double[] RankNormalise(double[] values, int[] order)
    {
        var count = values.Length;
        double Score(double rank) => Normal.InvCDF(0, 1, (rank - 0.375) / (count + 0.25));

        // Every model of a sweep has equally many draws, so the scores of whole ranks are kept.
        var scores = s_normalScores;
        if (scores.Length != count)
        {
            s_normalScores = scores = [.. Enumerable.Range(1, count).Select(rank => Score(rank))];
        }

        var normalised = new double[count];
        for (int first = 0, next = 1; first < count; first = next++)
        {
            while (next < count && values[order[next]] == values[order[first]])
            {
                next++;
            }

            var score = next == first + 1 ? scores[first] : Score(0.5 * (first + 1 + next));
            foreach (var index in order.AsSpan(first..next))
            {
                normalised[index] = score;
            }
        }

        return normalised;
    }
}
