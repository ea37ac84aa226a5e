using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Lines;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Tests.Missing;
using SdeCluster.Inference.Tests.Models;
using SdeCluster.Inference.Tests.Sampling;
using SdeCluster.Inference.Tests.Spectra;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Terms;

/// <summary>Terms and a noise that the product has never met, against dense covariances Σ + 11′ + XVX′ summed over the prior.</summary>
[Trait("Category", "Slow")]
public class ToyPosteriorTests(ITestOutputHelper output)
{
    // The trapezoid rule over the toy noise's log variance.
    private static readonly (double LogVariance, double Weight)[] s_quadrature =
    [
        .. Enumerable
            .Range(-12, 25)
            .Select(i => (0.25 * i, 0.25 * Normal.PDF(0, UnevenNoiseModel.PriorDeviation, 0.25 * i))),
    ];

    [Fact]
    public void A_slope_and_a_step_in_the_toy_noise_match_a_quadrature()
    {
        var (random, whole) = (new RandomStream(1), new Extent(0, 24));
        double[] series = [.. random.Normals(24).Select((x, t) => (0.7 * x) + Slope.At(t, whole) + Step.At(t, 15))];
        var truth = (
            from place in Enumerable.Range(0, 24)
            from node in s_quadrature
            let dense = new DenseCholesky(24, (s, t) =>
                UnevenNoiseModel.Covariance(s, t, node.LogVariance) + 1 + OfSlope(s, t, whole) + OfStep(s, t, place)
            )
            select (
                Weight: node.Weight * Step.Probability(place, whole) * Math.Exp(dense.LogDensities(series)[^1]),
                Place: place,
                node.LogVariance,
                Slope: MeanOfSlope(dense, series, [.. Enumerable.Range(0, 24)], whole)
            )
        ).ToList();
        var evidence = truth.Sum(point => point.Weight);
        var model = new Mean(null, new Slope(), new Step()).Plus(ToyNoise, new PlainSamples(series));

        var draws = SampleAndCheckEvidence(model, series, Math.Log(evidence), 0.08, random);

        // A draw has the noise, then the coefficients and the shape in pairs of floats.
        var places = draws.CountBy(draw => (int)draw.Parameters[^2]).ToDictionary();
        Assert.All(truth.GroupBy(point => point.Place), own =>
            Assert.Equal(
                own.Sum(point => point.Weight) / evidence,
                places.GetValueOrDefault(own.Key) / (double)draws.Count,
                0.03
            )
        );
        Assert.Equal(
            truth.Sum(point => point.Weight * point.LogVariance) / evidence,
            draws.Average(draw => draw.Parameters[0]),
            0.02
        );
        Assert.Equal(
            truth.Sum(point => point.Weight * point.Slope) / evidence,
            draws.Average(draw => draw.Parameters[1]),
            0.06
        );
    }

    [Fact]
    public void The_partitions_of_slopes_in_the_toy_noise_match_an_enumeration()
    {
        var random = new RandomStream(2);
        double[] series = [.. random.Normals(36).Select((x, t) => (0.8 * x) + (0.12 * Math.Abs(t - 17)) - 1)];
        double Evidence(Extent extent) =>
            s_quadrature.Sum(node =>
                node.Weight
                * Density(series, extent, (s, t) =>
                    UnevenNoiseModel.Covariance(s, t, node.LogVariance) + OfSlope(s, t, extent)
                )
            );

        AssertEnumerated(
            new Mean(null, new Slope()).Plus(ToyNoise, new PlainSamples(series)),
            series,
            Evidence,
            random
        );
    }

    /// <summary>A step is the same in any extent, so the cuts have their Gibbs draw.</summary>
    [Fact]
    public void The_partitions_of_steps_in_a_splines_noise_match_an_enumeration()
    {
        var (random, prior) = (new RandomStream(3), new SplinePrior(2, levelVariance: 0.25, maxTauSquared: 4));
        double[] series =
        [
            .. random.Normals(26).Select((x, t) => (t < 13 ? 0.7 * x : 1.3 * x) + (1.5 * Step.At(t, 6))),
        ];
        var spline = new CalibratedSpline(2, mostLines: 0);
        double[][] fromPrior =
        [
            .. Enumerable
                .Range(0, 1500)
                .Select(_ => DenseGaussian.Autocovariances(spline.Draw(26, random).LogPsd, 26, points: 64)),
        ];
        double Evidence(Extent extent) =>
            Enumerable
                .Range(0, extent.End)
                .Where(place => Step.Probability(place, extent) > 0)
                .Sum(place =>
                    Step.Probability(place, extent)
                    * fromPrior.Average(own =>
                        Density(series, extent, (s, t) => own[Math.Abs(s - t)] + OfStep(s, t, place))
                    )
                );

        var model = new Mean(null, new Step()).Plus(
            samples => SplineNoiseModel.Create(samples, prior, Partitions(series), Likelihood.Exact, taper: 0),
            new PlainSamples(series)
        );

        Assert.True(model.CanScan);
        AssertEnumerated(model, series, Evidence, random);
    }

    [Fact]
    public void A_slope_in_ARMA_noise_with_gaps_matches_an_average_over_the_prior()
    {
        var (random, whole) = (new RandomStream(4), new Extent(0, 22));
        var prior = new PriorDraws(Bases: 3, LevelVariance: 0.25, MostLines: 0);
        double[] series = [.. random.Normals(22).Select((x, t) => x + (2.5 * Slope.At(t, whole)))];
        int[] times = [.. Enumerable.Range(0, 22).Where(t => t % 6 != 2)];
        var observed = Array.ConvertAll(times, t => series[t]);
        var truth = Enumerable
            .Range(0, 40_000)
            .Select(_ =>
            {
                var (ar, ma, logVariance, _) = prior.Segment(22, random);
                var (own, variance) = (DenseArma.Autocovariances(ar, ma, 22), Math.Exp(logVariance));
                var dense = new DenseCholesky(times.Length, (i, j) =>
                    (variance * own[times[i] - times[j]]) + 1 + OfSlope(times[i], times[j], whole)
                );
                return (
                    Weight: Math.Exp(dense.LogDensities(observed)[^1]),
                    Slope: MeanOfSlope(dense, observed, times, whole)
                );
            })
            .ToList();
        var gaps = Gaps.Of(DenseObserved.Blank(series, t => !times.Contains(t)));
        var model = new Mean(null, new Slope()).Plus(
            samples => prior.Noise(samples, Likelihood.Exact),
            new PlainSamples(series, gaps: gaps)
        );

        var draws = SampleAndCheckEvidence(
            model,
            series,
            Math.Log(truth.Average(point => point.Weight)),
            0.06,
            random,
            6000
        );

        var slope = truth.Sum(point => point.Weight * point.Slope) / truth.Sum(point => point.Weight);
        Assert.Equal(slope, draws.Average(draw => draw.Parameters[^2]), 0.05);
    }

    /// <summary>The archive's moves replace the lines and the noise at once, and must keep the slope.</summary>
    [Fact]
    public void A_slope_beside_lines_in_ARMA_noise_matches_an_average_over_the_prior()
    {
        var (random, whole) = (new RandomStream(6), new Extent(0, 18));
        var prior = new PriorDraws(Bases: 2, LevelVariance: 0.25, MostLines: 1);
        double[] series =
        [
            .. random.Normals(18).Select((x, t) => (0.9 * x) + (1.2 * Math.Cos(1.4 * t)) + (3 * Slope.At(t, whole))),
        ];
        int[] times = [.. Enumerable.Range(0, 18)];
        var truth = Enumerable
            .Range(0, 1_000_000)
            .Select(_ =>
            {
                var segment = prior.Segment(18, random);
                var (own, variance) = (
                    DenseArma.Autocovariances(segment.Ar, segment.Ma, 18),
                    Math.Exp(segment.LogVariance)
                );
                var dense = new DenseCholesky(18, (s, t) => (variance * own[s - t]) + 1 + OfSlope(s, t, whole));
                var residual = segment.Residual(series);
                return (
                    Weight: Math.Exp(dense.LogDensities(residual)[^1]),
                    Slope: MeanOfSlope(dense, residual, times, whole),
                    Lines: segment.Lines.Length
                );
            })
            .ToList();
        var model = new Mean(new LineLibrary(series, prior.LinePrior), new Slope()).Plus(
            samples => prior.Noise(samples, Likelihood.Exact),
            new PlainSamples(series)
        );
        var early = Enumeration.Sample(model, new PartitionPrior(18, 1, 10), series, random, iterations: 40);
        model.Learn(early.ToLookup(_ => whole, draw => draw.Segment(0).ToArray()));

        var draws = SampleAndCheckEvidence(
            model,
            series,
            Math.Log(truth.Average(point => point.Weight)),
            0.1,
            random,
            5000
        );

        double SlopeOf(Draw draw) => draw.Parameters[^(2 + LineDraws.Width(LineDraws.Read(draw.Parameters).Length))];
        var total = truth.Sum(point => point.Weight);
        Assert.Equal(truth.Sum(point => point.Weight * point.Slope) / total, draws.Average(SlopeOf), 0.08);
        Assert.Equal(
            truth.Sum(point => point.Weight * point.Lines) / total,
            draws.Average(draw => LineDraws.Read(draw.Parameters).Length),
            0.06
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lines_in_the_toy_noise_match_an_average_over_their_prior(bool hasSlope)
    {
        var (random, whole) = (new RandomStream(5), new Extent(0, 20));
        var prior = new PriorDraws(Bases: 1, LevelVariance: 1, MostLines: 2);
        double[] series =
        [
            .. random
                .Normals(20)
                .Select((x, t) => (0.8 * x) + (1.1 * Math.Cos(1.4 * t)) + (hasSlope ? 2 * Slope.At(t, whole) : 0)),
        ];
        var dense = Array.ConvertAll(s_quadrature, node => new DenseCholesky(20, (s, t) =>
            UnevenNoiseModel.Covariance(s, t, node.LogVariance) + 1 + (hasSlope ? OfSlope(s, t, whole) : 0)
        ));
        double Weight(Sinusoid[] lines)
        {
            double[] residual = [.. series.Zip(TrueSegment.Waves(lines, 20), (x, wave) => x - wave)];
            return s_quadrature.Zip(dense, (node, own) => node.Weight * Math.Exp(own.LogDensities(residual)[^1])).Sum();
        }

        var ofNone = Weight([]);
        var truth = Enumerable
            .Range(0, 200_000)
            .Select(_ => prior.Lines(20, random))
            .Select(lines => (Weight: lines.Length == 0 ? ofNone : Weight(lines), Count: lines.Length))
            .ToList();
        var mean = new Mean(new LineLibrary(series, prior.LinePrior), hasSlope ? [new Slope()] : []);
        var model = mean.Plus(ToyNoise, new PlainSamples(series));

        var draws = SampleAndCheckEvidence(model, series, Math.Log(truth.Average(point => point.Weight)), 0.08, random);

        var count = truth.Sum(point => point.Weight * point.Count) / truth.Sum(point => point.Weight);
        output.WriteLine($"{count:F3} lines");
        Assert.InRange(count, 0.2, 1.5);
        Assert.Equal(count, draws.Average(draw => LineDraws.Read(draw.Parameters).Length), 0.06);
    }

    private static INoiseModel ToyNoise(ISampleSource samples) => new UnevenNoiseModel(samples);

    private static PartitionPrior Partitions(double[] series) => new(series.Length, 3, 10);

    private static double OfSlope(int s, int t, Extent extent) =>
        Slope.Variance * Slope.At(s, extent) * Slope.At(t, extent);

    private static double OfStep(int s, int t, int place) => Step.Variance * Step.At(s, place) * Step.At(t, place);

    // V x′C⁻¹y, where C is the covariance of the samples.
    private static double MeanOfSlope(DenseCholesky dense, double[] samples, int[] times, Extent extent) =>
        Slope.Variance * dense.Product(Array.ConvertAll(times, t => Slope.At(t, extent)), samples);

    // With the level integrated out.
    private static double Density(double[] series, Extent extent, Func<int, int, double> covariance) =>
        Math.Exp(
            new DenseCholesky(extent.Length, (i, j) => 1 + covariance(extent.Start + i, extent.Start + j)).LogDensities(
                series[extent.Start..extent.End]
            )[^1]
        );

    private List<Draw> SampleAndCheckEvidence(
        SegmentModel model,
        double[] series,
        double logEvidence,
        double tolerance,
        RandomStream random,
        int iterations = 30_000
    )
    {
        var partitions = new PartitionPrior(series.Length, 1, 10);
        var draws = Enumeration.Sample(model, partitions, series, random, iterations);
        var estimate = new PartitionEvidence(model, partitions, random).Estimate([draws]);
        output.WriteLine($"Evidence {logEvidence:F3}, {estimate}");
        Assert.Equal(logEvidence, estimate.LogEvidence, tolerance);
        return draws;
    }

    private void AssertEnumerated(
        SegmentModel model,
        double[] series,
        Func<Extent, double> evidence,
        RandomStream random
    )
    {
        var partitions = Partitions(series);
        var truth = new Enumeration(partitions, extent => Math.Log(evidence(extent)));
        var draws = Enumeration.Sample(model, partitions, series, random, iterations: 100_000);
        var estimate = new PartitionEvidence(model, partitions, random).Estimate([
            [.. draws.Where(draw => draw.Iteration % 10 == 0)],
        ]);

        output.WriteLine($"Distance {truth.DistanceFrom(draws):F3}; evidence {truth.LogEvidence:F3}, {estimate}");
        Assert.InRange(draws.Count(draw => draw.Segments > 1), 0.05 * draws.Count, 0.95 * draws.Count);
        Assert.InRange(truth.DistanceFrom(draws), 0, 0.1);
        Assert.Equal(truth.LogEvidence, estimate.LogEvidence, 0.1);
    }
}
