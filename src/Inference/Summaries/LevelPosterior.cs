using MathNet.Numerics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// A quantity that is normal given each draw, such as a segment's level, which the samplers integrate out. Its
/// posterior is the mixture of those normals, so it needs no random numbers.
/// </summary>
internal sealed class LevelPosterior(IReadOnlyList<(double Mean, double Variance)> draws)
{
    private readonly NormalMixture _mixture = new([
        .. draws.Select(draw => (1.0 / draws.Count, draw.Mean, draw.Variance)),
    ]);

    private IReadOnlyList<(double Mean, double Variance)> Draws => draws;

    /// <summary>
    /// A draw's own observed samples have a mean m whose variance v follows from the draw's spectrum. Under the
    /// models' N(0, 1) prior the level of the standardised series is then N(m/(1 + v), v/(1 + v)).
    /// </summary>
    /// <param name="problem">The series.</param>
    /// <param name="runningSums">Entry t is the sum of the observed ones among the first t standardised samples.</param>
    /// <param name="curves">The segment's draws.</param>
    /// <param name="usual">The segment's usual samples.</param>
    public static LevelPosterior Of(
        Problem problem,
        double[] runningSums,
        IReadOnlyList<CurveDraw> curves,
        Extent usual
    )
    {
        Extent[] extents = [.. curves.Select(curve => curve.Extent(problem))];
        var variances = VariancesOfMean(curves, [.. extents.Select(extent => extent.Length)], usual.Length);
        var gaps = problem.Gaps;
        if (!gaps.In(usual).IsEmpty)
        {
            Blas.AddMultiple(ObservedMean.AddedVariances(curves, Edges(usual.Length), gaps, usual), 1, variances);
        }

        var normals = new List<(double, double)>();
        foreach (var (d, extent) in extents.Index())
        {
            var mean = (runningSums[extent.End] - runningSums[extent.Start]) / gaps.Observed(extent);
            normals.Add((mean / (1 + variances[d]), variances[d] / (1 + variances[d])));
        }

        return new LevelPosterior(normals);
    }

    /// <summary>
    /// ∫ S(ν) sin²(πnν)/(n sin πν)² dν for each draw and its length n. The usual S(0)/n would be far too large
    /// for a spectrum that is steep within a Fourier frequency of zero, and too small for one that vanishes there.
    /// </summary>
    public static double[] VariancesOfMean(IReadOnlyList<CurveDraw> curves, int[] lengths, int usualLength)
    {
        var edges = Edges(usualLength);
        var kernels = lengths.Distinct().ToDictionary(length => length, length => Kernel(edges, length));
        return [.. CellPowers.Of(curves, edges).Select((powers, d) => Blas.Dot(powers, kernels[lengths[d]]))];
    }

    /// <summary>The difference from another segment's level, in the same draws. Given a draw, the two are independent.</summary>
    public LevelPosterior Minus(LevelPosterior other) =>
        new([.. draws.Zip(other.Draws, (a, b) => (a.Mean - b.Mean, a.Variance + b.Variance))]);

    public double ProbabilityBelow(double value) => _mixture.ProbabilityBelow(value);

    public double Quantile(double probability) => _mixture.Quantile(probability);

    /// <summary>Narrow cells follow the kernel's first lobes, and then widen as it falls.</summary>
    public static double[] Edges(int n)
    {
        const double CellsInALobe = 16;
        const double Growth = 0.1;
        List<double> edges = [0];
        while (edges[^1] < 0.5)
        {
            edges.Add(Math.Min(0.5, edges[^1] + Math.Max(1 / (CellsInALobe * n), Growth * edges[^1])));
        }

        return [.. edges];
    }

    /// <summary>That of the mean of n samples. Its numerator and denominator are each averaged over the cell, which may hold many lobes.</summary>
    public static double[] Kernel(double[] edges, int n) => [.. edges.Zip(edges.Skip(1), (from, to) =>
            {
                var middle = 0.5 * (from + to);
                var width = to - from;
                var numerator = 0.5 * (1 - (double.CosPi(2 * n * middle) * Trig.Sinc(n * width)));
                var spread = Math.Pow(Math.PI * width, 2) * double.CosPi(2 * middle) / 12;
                return numerator / ((Math.Pow(double.SinPi(middle), 2) + spread) * n * n);
            })];
}
