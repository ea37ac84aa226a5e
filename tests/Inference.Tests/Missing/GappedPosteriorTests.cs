using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Tests.Models;
using SdeCluster.Inference.Tests.Sampling;
using SdeCluster.Inference.Tests.Spectra;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Missing;

/// <summary>Posteriors of short series with gaps, against plain averages of the observed samples' dense likelihood over the prior.</summary>
[Trait("Category", "Slow")]
public class GappedPosteriorTests(ITestOutputHelper output)
{
    private const int Length = 32;
    private const int Shortest = 10;

    [Fact]
    public void ARMA_has_the_right_orders_and_evidence()
    {
        var random = new RandomStream(7);
        var blanked = DenseObserved.Blank(
            [.. random.Normals(20).Select((x, t) => (0.9 * x) + (1.1 * Math.Cos(1.4 * t)))],
            t => t is 3 or 8 or 9 or 14 or 18
        );
        var prior = new PriorDraws(Bases: 3, LevelVariance: 0.25) { Gaps = Gaps.Of(blanked) };
        var fromPrior = Enumerable.Range(0, 150_000).Select(_ => prior.Segment(blanked.Length, random)).ToList();
        var weights = fromPrior.ConvertAll(segment => Likelihood(segment, blanked));
        var filled = Fill(blanked, random);
        var model = prior.Model(filled, Inference.Likelihood.Exact);
        var partitions = new PartitionPrior(blanked.Length, 1, Shortest, prior.Gaps);

        var draws = Enumeration.Sample(model, partitions, filled, random, iterations: 15_000);

        var sampled = draws.ConvertAll(draw => prior.Read(draw.Parameters));
        Func<TrueSegment, double>[] quantities = [one => one.Ar.Length, one => one.Ma.Length, one => one.LogPsd(0.22)];
        Assert.All(quantities, quantity =>
            Assert.Equal(
                fromPrior.Zip(weights, (segment, weight) => weight * quantity(segment)).Sum() / weights.Sum(),
                sampled.Average(quantity),
                0.06
            )
        );
        Assert.Equal(
            Math.Log(weights.Average()),
            new PartitionEvidence(model, partitions, random).Estimate([draws]).LogEvidence,
            0.08
        );
    }

    [Fact]
    public void ARMAs_partitions_match_an_enumeration()
    {
        var random = new RandomStream(3);
        var blanked = TwoLevels(random);
        var prior = new PriorDraws(Bases: 2, LevelVariance: 0.4) { Gaps = Gaps.Of(blanked) };
        double Evidence(double[] samples) =>
            Enumerable.Range(0, 6000).Average(_ => Likelihood(prior.Segment(samples.Length, random), samples));

        AssertMatches(blanked, filled => prior.Model(filled, Inference.Likelihood.Exact), Evidence, random);
    }

    [Fact]
    public void The_splines_partitions_match_an_enumeration()
    {
        var random = new RandomStream(2);
        var blanked = TwoLevels(random);
        var spline = new SplinePrior(2, levelVariance: 0.5, maxTauSquared: 6);
        double[] DrawCovariances()
        {
            var tau = Math.Sqrt(spline.MaxTauSquared * random.Uniform());
            double[] scales =
            [
                Math.Sqrt(spline.LevelVariance),
                tau * SplinePrior.BasisScale(1),
                tau * SplinePrior.BasisScale(2),
            ];
            return DenseGaussian.Autocovariances(
                DenseGaussian.Cosines(Array.ConvertAll(scales, scale => scale * random.Normal())),
                Length,
                points: 64
            );
        }

        var fromPrior = Enumerable.Range(0, 6000).Select(_ => DrawCovariances()).ToList();
        ISegmentModel Model(double[] filled) =>
            SplineNoiseModel.Create(
                new PlainSamples(filled, gaps: Gaps.Of(blanked)),
                spline,
                PartitionsOf(blanked),
                Inference.Likelihood.Exact,
                taper: 0
            );

        AssertMatches(
            blanked,
            Model,
            samples => fromPrior.Average(covariances => Math.Exp(DenseObserved.LogDensity(covariances, samples))),
            random
        );
    }

    // The block leaves some segments too few observed samples.
    private static double[] TwoLevels(RandomStream random) =>
        DenseObserved.Blank([.. random.Normals(Length).Select((x, t) => t < 15 ? 0.6 * x : 1.4 * x)], t =>
            t is 2 or 12 or (>= 14 and <= 18) or 27
        );

    // Far louder than the series, so that any trace of it in the posterior would show.
    private static double[] Fill(double[] blanked, RandomStream random) =>
        Array.ConvertAll(blanked, value => double.IsNaN(value) ? 2 * random.Normal() : value);

    private static PartitionPrior PartitionsOf(double[] blanked) => new(Length, 3, Shortest, Gaps.Of(blanked));

    private static double Likelihood(TrueSegment segment, double[] blanked)
    {
        var covariances = Array.ConvertAll(DenseArma.Autocovariances(segment.Ar, segment.Ma, blanked.Length), value =>
            value * Math.Exp(segment.LogVariance)
        );

        return Math.Exp(DenseObserved.LogDensity(covariances, blanked));
    }

    private void AssertMatches(
        double[] blanked,
        Func<double[], ISegmentModel> createModel,
        Func<double[], double> evidence,
        RandomStream random
    )
    {
        var partitions = PartitionsOf(blanked);
        var truth = new Enumeration(partitions, extent => Math.Log(evidence(blanked[extent.Start..extent.End])));
        var filled = Fill(blanked, random);
        var model = createModel(filled);

        var draws = Enumeration.Sample(model, partitions, filled, random, iterations: 30_000);

        var estimate = new PartitionEvidence(model, partitions, random).Estimate([
            [.. draws.Where(draw => draw.Iteration % 10 == 0)],
        ]);
        output.WriteLine(
            $"Distance {truth.DistanceFrom(draws):F3}; evidence {truth.LogEvidence:F3} enumerated, {estimate}"
        );
        Assert.InRange(truth.DistanceFrom(draws), 0, 0.1);
        Assert.Equal(truth.LogEvidence, estimate.LogEvidence, 0.1);
    }
}
