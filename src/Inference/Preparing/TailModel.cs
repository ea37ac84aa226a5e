using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>How large an error the rest of a series' errors make likely, if their tails go on as they began.</summary>
internal static class TailModel
{
    private const double ExpectedBeyond = 0.01;

    private static readonly double[] s_freedoms = [1, 2, 3, 4, 6, 10, 30];

    /// <summary>The size that 1 series in 100 would exceed by chance, and never less than the least.</summary>
    /// <param name="sizes">The absolute errors.</param>
    /// <param name="least">Student's t is first fitted to those below this, and then again as the threshold rises.</param>
    public static double Threshold(double[] sizes, double least)
    {
        var median = sizes.Length > 0 ? Quantiles.Of([.. sizes], 0.5) : 0;
        var threshold = least;
        while (median > 0)
        {
            var below = Array.FindAll(sizes, size => size < threshold);
            var best = s_freedoms
                .Select(freedom => new StudentT(0, median / SizeExceeded(freedom, 0.5), freedom))
                .MaxBy(law => LogLikelihood(law, below, threshold))!;
            var next = best.Scale * SizeExceeded(best.DegreesOfFreedom, ExpectedBeyond / sizes.Length);
            if (next <= threshold)
            {
                break;
            }

            threshold = next;
        }

        return threshold;
    }

    // MathNet's own quantile gives up this far out in a heavy tail.
    private static double SizeExceeded(double freedom, double probability)
    {
        const double LogOfLargest = 30;
        double Excess(double logSize) => (2 * StudentT.CDF(0, 1, freedom, -Math.Exp(logSize)) / probability) - 1;
        return Math.Exp(Bisection.FindRoot(Excess, -1, LogOfLargest, accuracy: 1e-6));
    }

    // Of sizes that are known to lie below the threshold.
    private static double LogLikelihood(StudentT law, double[] sizes, double threshold)
    {
        var spread = law.DegreesOfFreedom * law.Scale * law.Scale;
        var ofShape = -0.5 * (law.DegreesOfFreedom + 1) * sizes.Sum(size => Math.Log(1 + (size * size / spread)));
        var within = (2 * law.CumulativeDistribution(threshold)) - 1;
        return ofShape + (sizes.Length * (law.DensityLn(0) - Math.Log(within)));
    }
}
