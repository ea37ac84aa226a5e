using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Tests.Spectra;

namespace SdeCluster.Inference.Tests.Sampling;

[Trait("Category", "Slow")]
public class ExactPosteriorTests
{
    /// <summary>Each segment's evidence is a plain average of the dense likelihood over a prior narrow enough for that.</summary>
    [Fact]
    public void The_partition_posterior_and_the_evidence_match_an_enumeration()
    {
        const int Length = 38,
            Shortest = 10,
            Samples = 6000,
            Iterations = 200_000;
        var (spline, partitions, random) = (
            new SplinePrior(2, levelVariance: 0.5, maxTauSquared: 6),
            new PartitionPrior(Length, 3, Shortest),
            new RandomStream(2)
        );
        double[] series = [.. random.Normals(Length).Select((x, t) => t < 17 ? 0.7 * x : 1.3 * x)];
        var evidence = new double[Length, Length + 1];
        for (var i = 0; i < Samples; i++)
        {
            var tau = Math.Sqrt(spline.MaxTauSquared * random.Uniform());
            var dense = new DenseGaussian(
                DenseGaussian.Cosines([
                    .. random
                        .Normals(3)
                        .Select(
                            (z, k) => z * (k == 0 ? Math.Sqrt(spline.LevelVariance) : tau * SplinePrior.BasisScale(k))
                        ),
                ]),
                Length,
                points: 64
            );
            for (var start = 0; start <= Length - Shortest; start += start == 0 ? Shortest : 1)
            {
                foreach (var (t, logDensity) in dense.LogDensities(series[start..]).Index())
                {
                    evidence[start, start + t + 1] += Math.Exp(logDensity) / Samples;
                }
            }
        }

        var truth = new Enumeration(partitions, extent => Math.Log(evidence[extent.Start, extent.End]));
        var model = SplineNoiseModel.Create(new PlainSamples(series), spline, partitions, Likelihood.Exact, taper: 0);

        var draws = Enumeration.Sample(model, partitions, series, random, Iterations);
        var estimate = new PartitionEvidence(model, partitions, random).Estimate([
            [.. draws.Where(draw => draw.Iteration % 40 == 0)],
        ]);

        Assert.InRange(truth.DistanceFrom(draws), 0, 0.06);
        Assert.All(Enumerable.Range(0, 3), count =>
            Assert.InRange(draws.Count(draw => draw.Cuts.Length == count), Iterations / 100, Iterations)
        );
        Assert.Equal(truth.LogEvidence, estimate.LogEvidence, 0.07);
    }
}
