using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Summaries;

/// <summary>What a segment's fit leaves: its samples less their lines, whitened by the mean log spectrum of its background.</summary>
internal static class Residuals
{
    private const int DrawsAveraged = 100;
    private const int LongestFilter = 256;

    /// <summary>They are independent and standard normal if the model is right.</summary>
    public static double[] Of(Analysis analysis, Extent range, IReadOnlyList<CurveDraw> curves)
    {
        var sampled = CurveDraw.Sample(curves, DrawsAveraged);
        var samples = analysis.Standardised[range.Start..range.End];
        foreach (var curve in sampled)
        {
            foreach (var line in curve.Lines)
            {
                line.Recentred(curve.Extent(analysis), range).AddTo(samples, -1.0 / sampled.Length);
            }
        }

        Unpadded.Centre(samples, samples);
        return Levinson.Whiten(samples, Autocovariances(sampled, range.Length));
    }

    // The trapezoid rule has positive weights, so these are the autocovariances of some process whatever its error.
    private static double[] Autocovariances(CurveDraw[] curves, int n)
    {
        var grid = CurveGrid.Between(curves, 0, 0.5, n);
        var mean = new double[grid.Length];
        CurveBand.Visit(curves, grid, (_, curve) => Unpadded.AddMultiple(curve, 1.0 / curves.Length, mean));

        var autocovariances = new double[Math.Min(n, LongestFilter + 1)];
        for (var i = 0; i < grid.Length; i++)
        {
            var widthAtBothSigns = grid[Math.Min(i + 1, grid.Length - 1)] - grid[Math.Max(i - 1, 0)];
            Waves.Add(grid[i], widthAtBothSigns * Math.Exp(mean[i]), 0, 0, autocovariances);
        }

        return autocovariances;
    }
}
