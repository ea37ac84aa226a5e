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

    // Entry [lag][t] is the sum of x[s]·x[s − lag] over s < t.
    private readonly double[][] _products = new double[Order + 1][];

    private ChangeScores(double[] series)
    {
        for (var lag = 0; lag <= Order; lag++)
        {
            var sums = _products[lag] = new double[series.Length + 1];
            for (var s = lag; s < series.Length; s++)
            {
                sums[s + 1] = sums[s] + (series[s] * series[s - lag]);
            }
        }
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

    // Least squares by elimination on the lagged cross-products; the last pivot is the residual sum of squares.
    [MethodImpl(Lanes.Hot)]
    private double LogLikelihood(int start, int end)
    {
        const int Size = Order + 1;
        Span<double> matrix = stackalloc double[Size * Size];
        var floor = 1e-12 * _products[0][^1];
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                matrix[(i * Size) + j] = _products[i - j][end - j] - _products[i - j][start - j];
            }
        }

        for (var pivot = Order; pivot > 0; pivot--)
        {
            var row = matrix.Slice(pivot * Size, Size);
            var reciprocal = row[pivot] > floor ? 1 / row[pivot] : 0;
            for (var i = 0; i < pivot; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    matrix[(i * Size) + j] -= row[i] * row[j] * reciprocal;
                }
            }
        }

        return -0.5 * (end - start) * Math.Log(Math.Max(matrix[0], floor) / (end - start));
    }
}
