using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Tests.Sampling;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Models;

/// <summary>Posteriors of short series against plain averages of the dense likelihood over the prior.</summary>
public class BruteForceTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(4, 0, 150_000)]
    [InlineData(2, 2, 800_000)]
    public void One_segments_orders_lines_spectrum_and_evidence_agree(int bases, int mostLines, int priorDraws)
    {
        const int Length = 18,
            Iterations = 60_000;
        var (prior, random) = (new PriorDraws(bases, LevelVariance: 0.25, mostLines), new RandomStream(7));
        double[] series = [.. random.Normals(Length).Select((x, t) => (0.9 * x) + (1.1 * Math.Cos(1.4 * t)))];
        List<TrueSegment> fromPrior = [.. Enumerable.Range(0, priorDraws).Select(_ => prior.Segment(Length, random))];
        var weights = fromPrior
            .AsParallel()
            .AsOrdered()
            .Select(segment => Math.Exp(segment.LogLikelihood(series)))
            .ToArray();
        var (model, partitions) = (prior.Model(series, Likelihood.Exact), new PartitionPrior(Length, 1, 10));

        var draws = Enumeration.Sample(model, partitions, series, random, Iterations);
        var estimate = new PartitionEvidence(model, partitions, random).Estimate([
            [.. draws.Where(draw => draw.Iteration % 4 == 0)],
        ]);

        var sampled = draws.ConvertAll(draw => prior.Read(draw.Parameters));
        void Agree(string name, Func<TrueSegment, double> quantity, double tolerance)
        {
            var expected =
                fromPrior.Zip(weights, (segment, weight) => weight * quantity(segment)).Sum() / weights.Sum();
            output.WriteLine($"{name}: {expected:F3} by brute force, {sampled.Average(quantity):F3} sampled");
            Assert.Equal(expected, sampled.Average(quantity), tolerance);
        }

        output.WriteLine($"Evidence: {Math.Log(weights.Average()):F3} by brute force, {estimate}");
        Assert.Equal(Math.Log(weights.Average()), estimate.LogEvidence, 0.08);
        Agree("p", segment => segment.Ar.Length - 1, 0.06);
        Agree("q", segment => segment.Ma.Length - 1, 0.06);
        Agree("white", segment => segment.Ar.Length + segment.Ma.Length == 2 ? 1 : 0, 0.04);
        Agree("lines", segment => segment.Lines.Length, 0.06);
        Agree("log PSD", segment => segment.LogPsd(0.22), 0.08);
    }

    [Fact]
    public void The_partitions_of_ARMA_segments_with_lines_match_an_enumeration()
    {
        const int Length = 32,
            Samples = 20_000,
            Iterations = 60_000;
        var (prior, random) = (new PriorDraws(Bases: 3, LevelVariance: 0.4, MostLines: 1), new RandomStream(3));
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
}
