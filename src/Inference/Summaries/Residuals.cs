using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>What a segment's fit leaves: its samples, whitened by the mean log spectrum of its background.</summary>
internal sealed class Residuals
{
    private const int DrawsAveraged = 100;
    private const int LongestFilter = 256;
    private const long Seed = 1;

    public Residuals(Problem problem, Extent range, IReadOnlyList<CurveDraw> curves)
    {
        var sampled = CurveDraw.Sample(curves, DrawsAveraged);
        var samples = problem.Standardised[range.Start..range.End];

        var autocovariances = Autocovariances(sampled, range.Length);

        var gaps = problem.IntegratedGaps;
        if (gaps.In(range).IsEmpty || 2 * gaps.Observed(range) < problem.Settings.ShortestSegment)
        {
            Blas.Centre(samples, samples);
            Values = Whiten(samples, autocovariances);
        }
        else
        {
            Values = AcrossGaps(samples, range, gaps, autocovariances);
        }
    }

    /// <summary>They are independent and standard normal if the model is right.</summary>
    public double[] Values { get; }

    private static double[] Whiten(ReadOnlySpan<double> samples, double[] autocovariances)
    {
        var (filter, variance) = Levinson.Fit(autocovariances, samples.Length - 1);
        var whitened = new double[samples.Length];
        Levinson.Whiten(filter, variance, samples, whitened);
        return whitened;
    }

    // Long gaps are left out. The others are drawn from this very spectrum, which adds no misfit of its own.
    private static double[] AcrossGaps(double[] samples, Extent range, Gaps gaps, double[] autocovariances)
    {
        var mean = samples.Where((_, t) => !gaps.Contains(range.Start + t)).Average();
        var regression = new GapRegression();
        var random = new RandomStream(Seed);
        var residuals = new List<double>();
        foreach (var stretch in gaps.Stretches(range))
        {
            var completed = samples.AsSpan(stretch.Start - range.Start, stretch.Length);
            Blas.Shift(completed, -mean, completed);
            var (filter, variance) = Levinson.Fit(autocovariances, stretch.Length - 1);
            if (regression.Fit(filter.Terms, variance, completed, mean: 0, gaps.In(stretch), stretch.Start))
            {
                regression.Complete(completed, meanShift: 0, random);
            }

            residuals.AddRange(Whiten(completed, autocovariances));
        }

        return [.. residuals];
    }

    // The trapezoid rule has positive weights, so these are the autocovariances of some process whatever its error.
    private static double[] Autocovariances(CurveDraw[] curves, int n)
    {
        var grid = CurveGrid.Between(curves, 0, 0.5, n);
        var mean = new double[grid.Length];
        CurveBand.Visit(curves, grid, (_, curve) => Blas.AddMultiple(curve, 1.0 / curves.Length, mean));

        var autocovariances = new double[Math.Min(n, LongestFilter + 1)];
        for (var i = 0; i < grid.Length; i++)
        {
            var widthAtBothSigns = grid[Math.Min(i + 1, grid.Length - 1)] - grid[Math.Max(i - 1, 0)];
            Waves.Add(grid[i], widthAtBothSigns * Math.Exp(mean[i]), 0, 0, autocovariances);
        }

        return autocovariances;
    }
}
