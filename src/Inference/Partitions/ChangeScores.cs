using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Partitions;

/// <summary>
/// A cheap guess at where a series changes: the gain in log likelihood from fitting an autoregression on each side of
/// a point, not across it, for windows of several widths. It steers proposals and never enters the posterior.
/// </summary>
internal sealed class ChangeScores
{
    private const int Order = 4;
    private const int MaxPoints = 4096;

    private readonly RunningProducts _products;
    private readonly double[] _matrix;
    private readonly double _floor;

    private ChangeScores(double[] series)
    {
        _products = new RunningProducts(series, Order);
        _matrix = new double[_products.Size * _products.Size];
        _floor = 1e-12 * Blas.Dot(series, series);
    }

    /// <summary>A positive weight for each cut from 0 to the length of the series.</summary>
    public static double[] Weights(double[] series, int minSegment)
    {
        var scores = new ChangeScores(series);
        var weights = new double[series.Length + 1];
        Array.Fill(weights, 0.05);
        var margin = Math.Max(minSegment, 4 * Order);
        var stride = 1 + (series.Length / MaxPoints);
        for (var window = Math.Max(margin, 4 * stride); window <= series.Length / 2; window *= 4)
        {
            scores.Add(weights, window, margin, stride);
        }

        return weights;
    }

    // Each point is measured against the best nearby, so a strong change does not hide a weaker one elsewhere.
    [MethodImpl(Lanes.Hot)]
    private void Add(double[] weights, int window, int margin, int stride)
    {
        var length = weights.Length - 1;
        var gains = new double[((length - (2 * margin)) / stride) + 1];
        for (var i = 0; i < gains.Length; i++)
        {
            int cut = margin + (i * stride);
            int start = Math.Max(Order, cut - window);
            int end = Math.Min(length, cut + window);
            gains[i] = Math.Max(0, LogLikelihood(start, cut) + LogLikelihood(cut, end) - LogLikelihood(start, end));
        }

        var reach = window / stride;
        for (var i = 0; i < gains.Length; i++)
        {
            double best = 0;
            foreach (var gain in gains.AsSpan(Math.Max(0, i - reach)..Math.Min(gains.Length, i + reach + 1)))
            {
                best = gain > best ? gain : best;
            }

            var weight = Math.Pow(Math.Min(gains[i], 50) / Order, 2) * Math.Exp(0.2 * (gains[i] - best));

            // In a long series the stride is wider than the margin, so the first point's share would start before the series.
            var first = Math.Max(0, margin + (i * stride) - (stride / 2));
            foreach (ref var total in weights.AsSpan(first, Math.Min(Math.Min(stride, margin), weights.Length - first)))
            {
                total += weight;
            }
        }
    }

    // On the lags alone. The constant's column, which comes first, is passed over.
    [MethodImpl(Lanes.Hot)]
    private double LogLikelihood(int start, int end)
    {
        _products.Write(start, end, _matrix);
        for (var lag = 1; lag <= Order; lag++)
        {
            var pivot = _matrix[(lag * _products.Size) + lag];
            if (pivot > _floor)
            {
                LeastSquares.Eliminate(_matrix, _products.Size, lag, pivot);
            }
        }

        return -0.5 * (end - start) * Math.Log(Math.Max(_matrix[^1], _floor) / (end - start));
    }
}
