using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Trends;

/// <summary>
/// Measures a noise before its steps are known, and guesses at those. Neighbours differ by the noise alone, but for the few pairs
/// that have a step between them.
/// </summary>
internal sealed class NeighbourMoves
{
    private const int FarLag = 4;

    // The noise is too red for seeds to mean anything if its two variances differ this much, or if one sample in so many is a seed.
    private const double MostRedness = 3;
    private const int SamplesASeed = 8;

    private readonly double[] _values;
    private readonly double[] _variances;

    /// <param name="model">With white noise, whose quietest piece has a variance of 1.</param>
    public NeighbourMoves(MeanModel model)
    {
        _values = KalmanFilter.Smooth(model).Autoregression();
        _variances =
        [
            .. model
                .Noise.Zip(model.Pieces, (piece, extent) => Enumerable.Repeat(piece.Variance, extent.Length))
                .SelectMany(own => own),
        ];
        Near = Variance(1);
        Far = _values.Count(double.IsFinite) > 8 * FarLag ? Variance(FarLag) : Near;
    }

    /// <summary>The variance of a white noise whose neighbours would differ as these do, in the quietest piece.</summary>
    public double Near { get; }

    /// <summary>The same from samples a little further apart. It is larger if the noise is red.</summary>
    public double Far { get; }

    /// <summary>Rough steps, in order; none if the noise is far from white.</summary>
    public Shock[] Seeds(PartitionPrior limits)
    {
        // A running median of five takes out spikes, and leaves steps where they are.
        const int Reach = 2;
        if (Far >= MostRedness * Near)
        {
            return [];
        }

        var n = _values.Length;
        var (sums, weights) = (new double[n + 1], new double[n + 1]);
        Span<double> near = stackalloc double[(2 * Reach) + 1];
        for (var t = 0; t < n; t++)
        {
            var count = 0;
            foreach (var value in _values.AsSpan(Math.Max(t - Reach, 0)..Math.Min(t + Reach + 1, n)))
            {
                near[count] = value;
                count += double.IsNaN(value) ? 0 : 1;
            }

            var weight = double.IsNaN(_values[t]) ? 0 : 1 / (Far * _variances[t]);
            sums[t + 1] = sums[t] + (weight > 0 ? weight * Quantiles.Of(near[..count], 0.5) : 0);
            weights[t + 1] = weights[t] + weight;
        }

        // The gain in log likelihood counts half, since the noise may be a little red.
        double Fit(int start, int end) =>
            weights[end] > weights[start] ? Math.Pow(sums[end] - sums[start], 2) / (weights[end] - weights[start]) : 0;
        var seeds = MovingWindows.Seeds(n, Math.Max(limits.MinSegment, 2 * Reach), (start, cut, end) =>
            0.25 * (Fit(start, cut) + Fit(cut, end) - Fit(start, end))
        );
        return seeds.Count <= Math.Max(4, n / SamplesASeed) && seeds.Count < 2 * limits.MaxSegments
            ? [.. seeds.Order().Select(seed => new Shock(seed, ShockKind.Step))]
            : [];
    }

    // From the median move. Where most moves are zero, a small share of their mean square stands in.
    private double Variance(int lag)
    {
        const double DeviationsInAMedian = 1.4826;
        const double LeastShare = 0.04;
        int[] observed = [.. Enumerable.Range(0, _values.Length).Where(t => !double.IsNaN(_values[t]))];
        double[] moves =
        [
            .. observed.Zip(observed.Skip(lag), (from, to) =>
                (_values[to] - _values[from]) / Math.Sqrt(_variances[to])
            ),
        ];
        if (moves.Length == 0)
        {
            return 1;
        }

        var median = Quantiles.Of(moves, 0.5);
        var deviation =
            DeviationsInAMedian * Quantiles.Of(Array.ConvertAll(moves, move => Math.Abs(move - median)), 0.5);
        return Math.Max(
            0.5 * (deviation > 0 ? deviation * deviation : LeastShare * Blas.Dot(moves, moves) / moves.Length),
            MeanModel.LeastVariance
        );
    }
}
