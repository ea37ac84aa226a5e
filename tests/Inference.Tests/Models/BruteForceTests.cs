using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Tests.Sampling;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Models;

/// <summary>Posteriors of short series against plain averages of the dense likelihood over the prior.</summary>
[Trait("Category", "Slow")]
public class BruteForceTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(4, 150_000)]
    [InlineData(2, 150_000)]
    public void One_segments_orders_spectrum_and_evidence_agree(int bases, int priorDraws)
    {
        var (prior, random) = (new PriorDraws(bases, LevelVariance: 0.25), new RandomStream(7));
        double[] series = [.. random.Normals(18).Select((x, t) => (0.9 * x) + (1.1 * Math.Cos(1.4 * t)))];
        var truth = new BruteForce(prior, series, priorDraws, random);
        var (model, partitions) = (prior.Model(series, Likelihood.Exact), new PartitionPrior(series.Length, 1, 10));

        var draws = Enumeration.Sample(model, partitions, series, random, iterations: 60_000);

        var estimate = new PartitionEvidence(model, partitions, random).Estimate([
            [.. draws.Where(draw => draw.Iteration % 4 == 0)],
        ]);
        output.WriteLine($"Evidence: {truth.LogEvidence:F3} by brute force, {estimate}");
        Assert.Equal(truth.LogEvidence, estimate.LogEvidence, 0.08);
        AssertAgree(truth, draws.ConvertAll(draw => prior.Read(draw.Parameters)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_moves_of_zeros_alone_reach_the_posterior(bool fromArchive)
    {
        var (prior, random) = (new PriorDraws(Bases: 3, LevelVariance: 0.25), new RandomStream(5));
        var noise = random.Normals(42);
        double[] series =
        [
            .. Enumerable.Range(2, 40).Select(t => noise[t] - (0.3 * noise[t - 1]) + (0.3 * noise[t - 2])),
        ];
        var segment = (ArmaNoise)prior.Model(series, Likelihood.Exact).CreateSegment();
        var (walk, jump, archive) = (
            new ZeroMoves(prior.ArmaPrior),
            new ArchiveMove(prior.ArmaPrior),
            new ZeroArchive(series.Length)
        );
        foreach (
            var reflections in (double[][])
                [
                    [-0.3],
                    [-0.2, 0.3],
                    [0.1, -0.3],
                    [-0.2, 0.3, 0.2],
                ]
        )
        {
            var ma = new Polynomial(8);
            ma.SetReflections(reflections, reflections.Length);
            archive.Add(ma);
        }

        Action advance = fromArchive
            ? () => jump.Try(segment, archive, random)
            : () => walk.Update(segment, random, new());

        var sampled = Visited(prior, segment, series.Length, random, advance + advance + advance);

        AssertAgree(new BruteForce(prior, series, 300_000, new RandomStream(6)), sampled);
    }

    [Fact]
    public void The_evidence_between_fixed_cuts_is_the_product_of_the_segments_own()
    {
        var (prior, random) = (new PriorDraws(Bases: 3, LevelVariance: 0.25), new RandomStream(2));
        var series = random.Normals(30);
        var partitions = new PartitionPrior(series.Length, 2, 10).FixedAt([14]);
        var model = prior.Model(series, Likelihood.Exact);
        var draws = Enumeration.Sample(model, partitions, series, random, iterations: 4000);

        var estimate = new SegmentwiseEvidence(model, partitions.Segments([14]), random).Estimate([draws], 2000);

        var truth = new[] { series[..14], series[14..] }.Sum(part =>
            new BruteForce(prior, part, 60_000, random).LogEvidence
        );
        Assert.Equal(truth, estimate.LogEvidence, 0.12);
    }

    [Fact]
    public void The_partitions_of_ARMA_segments_match_an_enumeration()
    {
        const int Length = 32,
            Samples = 20_000,
            Iterations = 60_000;
        var (prior, random) = (new PriorDraws(Bases: 3, LevelVariance: 0.4), new RandomStream(3));
        var partitions = new PartitionPrior(Length, 3, 10);
        double[] series =
        [
            .. random.Normals(Length).Select((x, t) => t < 15 ? 0.7 * x : x + (1.1 * Math.Cos(1.9 * t))),
        ];
        double LogEvidence(Extent extent)
        {
            var samples = series[extent.Start..extent.End];
            List<TrueSegment> fromPrior =
            [
                .. Enumerable.Range(0, Samples).Select(_ => prior.Segment(extent.Length, random)),
            ];
            return Math.Log(
                fromPrior
                    .AsParallel()
                    .AsOrdered()
                    .Select(segment => Math.Exp(segment.LogLikelihood(samples)))
                    .ToArray()
                    .Average()
            );
        }

        var truth = new Enumeration(partitions, LogEvidence);
        var model = prior.Model(series, Likelihood.Exact);

        var draws = Enumeration.Sample(model, partitions, series, random, Iterations);
        var estimate = new PartitionEvidence(model, partitions, random).Estimate([
            [.. draws.Where(draw => draw.Iteration % 10 == 0)],
        ]);

        output.WriteLine(
            $"Distance {truth.DistanceFrom(draws):F3}; evidence {truth.LogEvidence:F3} enumerated, {estimate}; {string.Join(' ', draws.CountBy(draw => draw.Segments))}"
        );
        Assert.InRange(truth.DistanceFrom(draws), 0, 0.1);
        Assert.Equal(truth.LogEvidence, estimate.LogEvidence, 0.1);
    }

    private static List<TrueSegment> Visited(
        PriorDraws prior,
        ArmaNoise segment,
        int length,
        RandomStream random,
        Action advance
    )
    {
        segment.Disperse(new Extent(0, length), random);
        var visited = new List<TrueSegment>();
        while (visited.Count < 30_000)
        {
            advance();
            List<float> parameters = [];
            segment.Write(parameters);
            visited.Add(prior.Read([.. parameters]));
        }

        return visited;
    }

    private void AssertAgree(BruteForce truth, List<TrueSegment> sampled)
    {
        void Agree(string name, Func<TrueSegment, double> quantity, double tolerance)
        {
            output.WriteLine(
                $"{name}: {truth.Mean(quantity):F3} by brute force, {sampled.Average(quantity):F3} sampled"
            );
            Assert.Equal(truth.Mean(quantity), sampled.Average(quantity), tolerance);
        }

        Agree("p", segment => segment.Ar.Length - 1, 0.06);
        Agree("q", segment => segment.Ma.Length - 1, 0.06);
        Agree("white", segment => segment.Ar.Length + segment.Ma.Length == 2 ? 1 : 0, 0.04);

        Agree("log PSD", segment => segment.LogPsd(0.22), 0.08);
    }

    private sealed class BruteForce
    {
        private readonly List<TrueSegment> _fromPrior;
        private readonly double[] _weights;

        public BruteForce(PriorDraws prior, double[] series, int count, RandomStream random)
        {
            _fromPrior = [.. Enumerable.Range(0, count).Select(_ => prior.Segment(series.Length, random))];
            _weights =
            [
                .. _fromPrior.AsParallel().AsOrdered().Select(segment => Math.Exp(segment.LogLikelihood(series))),
            ];
        }

        public double LogEvidence => Math.Log(_weights.Average());

        public double Mean(Func<TrueSegment, double> quantity) =>
            _fromPrior.Zip(_weights, (segment, weight) => weight * quantity(segment)).Sum() / _weights.Sum();
    }
}
