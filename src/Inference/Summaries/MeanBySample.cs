using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Summaries;

/// <summary>The mean that was taken out of a problem's series, at every sample and in the series' units. It is zero if none was.</summary>
internal sealed class MeanBySample
{
    private readonly double[]? _trend;
    private readonly double[]? _effects;

    public MeanBySample(Problem problem)
    {
        if (problem.Mean is { IsRemoved: true } mean)
        {
            _trend = FittedMean.BySample(mean.Knots, mean.Trend);
            _effects = Components.Effects(problem.Series, mean.Coefficients.Select(coefficient => coefficient.Mean));
        }

        Gains = problem.Mean is { Growth: > 0 } growing
            ? FittedMean.BySample(growing.Knots, growing.Gains)
            : [.. Enumerable.Repeat(1.0, problem.Partitions.Length)];
    }

    /// <summary>What the noise was divided by.</summary>
    public double[] Gains { get; }

    /// <summary>With the regressors' effects.</summary>
    public double Average(Extent extent) =>
        _trend is null
            ? 0
            : _trend[extent.Start..extent.End].Sum(value => value / extent.Length)
                + PreparedSeries.Present(_effects![extent.Start..extent.End]).DefaultIfEmpty().Average();

    /// <summary>Of the trend alone, by least squares, for each sample.</summary>
    public double Slope(Extent extent)
    {
        if (_trend is null)
        {
            return 0;
        }

        double n = extent.Length;
        var squares = n * ((n * n) - 1) / 12;
        return Enumerable
            .Range(0, extent.Length)
            .Sum(t => (t - (0.5 * (n - 1))) / squares * (_trend[extent.Start + t] - _trend[extent.Start]));
    }
}
