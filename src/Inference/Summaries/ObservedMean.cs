using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>How the mean of a segment's observed samples differs from that of all its samples.</summary>
internal static class ObservedMean
{
    /// <summary>
    /// The variance of that difference in each draw. It is a weighted sum of the samples, so this is the spectrum
    /// integrated against the power of those weights, which is averaged over each cell between the edges.
    /// </summary>
    public static double[] AddedVariances(IReadOnlyList<CurveDraw> curves, double[] edges, Gaps gaps, Extent extent)
    {
        var weights = new Complex[BitOperations.RoundUpToPowerOf2((uint)(2 * extent.Length))];
        var ofAll = 1.0 / extent.Length;
        weights.AsSpan(0, extent.Length).Fill((1.0 / Math.Max(gaps.Observed(extent), 1)) - ofAll);
        foreach (var t in gaps.In(extent))
        {
            weights[t - extent.Start] = -ofAll;
        }

        Fourier.Forward(weights, FourierOptions.NoScaling);
        var kernel = new double[edges.Length - 1];
        for (var cell = 0; cell < kernel.Length; cell++)
        {
            var first = (int)Math.Round(edges[cell] * weights.Length);
            var count = Math.Max(1, (int)Math.Round(edges[cell + 1] * weights.Length) - first);
            kernel[cell] = Enumerable.Range(first, count).Average(j => Math.Pow(weights[j].Magnitude, 2));
        }

        return [.. CellPowers.Of(curves, edges).Select(powers => Blas.Dot(powers, kernel))];
    }
}
