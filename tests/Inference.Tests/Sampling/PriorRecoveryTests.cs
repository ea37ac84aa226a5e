using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Tests.Sampling;

/// <summary>With the likelihood switched off, every ratio of every move must cancel down to the prior.</summary>
[Trait("Category", "Slow")]
public class PriorRecoveryTests
{
    private const int Length = 56;
    private const int Shortest = 10;
    private const int Most = 4;
    private const int Batches = 100;
    private const int BatchLength = 7000;

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void The_sampler_returns_the_prior_on_the_count_the_cuts_and_tau(int bases)
    {
        var (spline, partitions, random) = (
            new SplinePrior(bases),
            new PartitionPrior(Length, Most, Shortest),
            new RandomStream(bases)
        );
        var model = new SplineNoiseModel(new PlainSamples(new double[Length]), spline, partitions, () => new NoData());
        var lopsided = new CutProposal([.. Enumerable.Range(0, Length + 1).Select(t => t % 7 == 0 ? 30.0 : 1)]);
        var sampler = new ReversibleJumpSampler(model, partitions, lopsided, random, burnIn: 0);
        sampler.Start(1);

        // The second case also jumps between landmarks, as burn-in would have it do on a spiky posterior.
        var landmarks = new Landmarks(Most);
        new[] { (0, 10), (0, 14), (0, 25), (1, 24), (1, 33), (1, 46) }
            .ToList()
            .ForEach(mark => landmarks.Note(2, mark.Item1, mark.Item2, 0));
        sampler.Restore(sampler.Save() with { Tuning = [1, 1, bases > 1 ? 0.01 : 0.25, .. landmarks.Saved] });

        // Each batch of iterations gives a frequency for every count, cut and decile of τ², and their spread gives the error.
        double[] expected =
        [
            .. Enumerable.Repeat(1.0 / Most, Most),
            .. Enumerable.Repeat(0.1, 10),
            1,
            .. EnumeratedCuts(),
        ];
        var batches = expected.Select(_ => new double[Batches]).ToArray();
        for (var i = 0; i < Batches * BatchLength; i++)
        {
            void Add(int quantity, double value = 1) => batches[quantity][i / BatchLength] += value / BatchLength;

            sampler.Advance();
            var draw = sampler.CurrentDraw();
            var last = draw.Segment(draw.Segments - 1);
            var tauSquared = last[0];
            Add(draw.Segments - 1);
            Add(Most + Math.Min((int)(10 * tauSquared / spline.MaxTauSquared), 9));
            Add(Most + 10, Math.Pow(last[^1] / SplinePrior.BasisScale(bases), 2) / tauSquared);
            foreach (var cut in sampler.Cuts)
            {
                Add(Most + 11 + ((draw.Segments - 1) * Length) + cut);
            }
        }

        Assert.All(expected.Zip(batches), pair =>
        {
            var error = pair.Second.StandardDeviation() / Math.Sqrt(Batches);
            Assert.InRange(error, 0, 0.005);
            Assert.Equal(pair.First, pair.Second.Average(), 4 * error);
        });
    }

    private static double[] EnumeratedCuts()
    {
        var probability = new double[Most * Length];
        void Place(int m, int j, int previous, double weight)
        {
            int first = previous + Shortest,
                last = Length - ((m - j) * Shortest);
            for (var cut = first; j < m && cut <= last; cut++)
            {
                probability[((m - 1) * Length) + cut] += weight / (last - first + 1);
                Place(m, j + 1, cut, weight / (last - first + 1));
            }
        }

        for (var m = 2; m <= Most; m++)
        {
            Place(m, 1, 0, 1.0 / Most);
        }

        return probability;
    }

    private sealed class NoData : ISegmentLikelihood
    {
        public double Information => 0;

        public void Bind(ReadOnlySpan<double> samples) { }

        public void Guess(Span<double> coefficients) => coefficients.Clear();

        public double LogLikelihood(ReadOnlySpan<double> coefficients) => 0;

        public double LogLikelihood(ReadOnlySpan<double> coefficients, Span<double> gradient)
        {
            gradient.Clear();
            return 0;
        }

        public void Curvature(Span<double> moments) => moments.Clear();
    }
}
