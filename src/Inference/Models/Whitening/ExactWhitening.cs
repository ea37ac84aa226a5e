using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Whitening;

/// <summary>
/// <see cref="IWhitening"/> for a stationary process, whose stretches between long gaps are independent. An instance is a
/// reusable buffer.
/// </summary>
internal sealed class ExactWhitening(Gaps gaps, int longest, int highestOrder)
{
    private readonly GapRegression _regression = new();
    private readonly ArmaKalman _kalman = new();
    private readonly Polynomial _predictor = new(highestOrder);
    private readonly double[] _samples = new double[longest];
    private readonly List<Extent> _stretches = [];

    /// <summary>By the autoregression with this filter, whose innovations have this variance.</summary>
    public double Whiten(Polynomial ar, double variance, Extent extent, Span<double> columns)
    {
        double total = 0;
        foreach (var stretch in Stretches(extent, columns))
        {
            total += Whiten(ar, variance, stretch, extent, columns);
        }

        return total;
    }

    /// <summary>By the ARMA process with this filter, whose innovations have this variance.</summary>
    public double Whiten(ArmaFilter filter, double variance, Extent extent, Span<double> columns)
    {
        if (filter.Ma.Order == 0)
        {
            return Whiten(filter.Ar, variance, extent, columns);
        }

        _kalman.Load(filter);
        double total = 0;
        foreach (var stretch in Stretches(extent, columns))
        {
            double ofStretch = 0;
            for (var first = stretch.Start - extent.Start; first < columns.Length; first += extent.Length)
            {
                ofStretch = Filter(variance, stretch, columns.Slice(first, stretch.Length));
            }

            total += ofStretch;
        }

        return total;
    }

    // Also clears the missing samples, some of which lie in no stretch.
    private List<Extent> Stretches(Extent extent, Span<double> columns)
    {
        gaps.WriteStretches(extent, _stretches);
        foreach (var missing in gaps.In(extent))
        {
            for (var at = missing - extent.Start; at < columns.Length; at += extent.Length)
            {
                columns[at] = 0;
            }
        }

        return _stretches;
    }

    // With its gaps at their conditional means, a column's quadratic form is that of its observed samples.
    private double Whiten(Polynomial ar, double variance, Extent stretch, Extent extent, Span<double> columns)
    {
        var missing = gaps.In(stretch);
        var samples = _samples.AsSpan(0, stretch.Length);
        _predictor.SetReflections(ar.Reflections, Math.Min(ar.Order, stretch.Length - 1));
        variance *= ar.VarianceRatio(_predictor.Order);
        if (!_regression.Factorise(_predictor.Terms, variance, stretch.Length, missing, stretch.Start))
        {
            return double.NaN;
        }

        for (var first = stretch.Start - extent.Start; first < columns.Length; first += extent.Length)
        {
            var column = columns.Slice(first, stretch.Length);
            column.CopyTo(samples);
            _regression.Regress(samples, mean: 0);
            _regression.Complete(samples, meanShift: 0);
            Levinson.Whiten(_predictor, variance, samples, column);
        }

        var ofComplete = (stretch.Length * Math.Log(variance)) + _predictor.LogDeterminant;
        return ofComplete + _regression.LogDeterminant + (gaps.Observed(stretch) * Math.Log(2 * Math.PI));
    }

    // Kalman's errors of prediction take the first rows, one for each observed sample.
    private double Filter(double variance, Extent stretch, Span<double> column)
    {
        var samples = _samples.AsSpan(0, column.Length);
        column.CopyTo(samples);
        foreach (var missing in gaps.In(stretch))
        {
            samples[missing - stretch.Start] = double.NaN;
        }

        _kalman.Start();
        var scale = 1 / Math.Sqrt(variance);
        var determinant = new LogProduct();
        var rows = 0;
        for (var start = 0; start < samples.Length; start += ArmaKalman.Chunk)
        {
            var count = _kalman.Filter(samples[start..Math.Min(start + ArmaKalman.Chunk, samples.Length)]);
            for (var at = 0; at < count * ArmaKalman.Width; at += ArmaKalman.Width)
            {
                column[rows] = scale * _kalman.Errors[at];
                determinant.Multiply(_kalman.Variances[at]);
                rows++;
            }
        }

        column[rows..].Clear();
        return determinant.Value + (rows * Math.Log(2 * Math.PI * variance));
    }
}
