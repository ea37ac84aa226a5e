using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Scores;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Tests.Changes;

public class SearchTests
{
    private const int Length = 50;
    private const int MinSegment = 12;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_parts_evidence_is_that_of_dense_regressions(bool hasLevel) => Cases.Check(20, random =>
        {
            var series = NoisySeries.Ar([0.6, -0.3], 150, random.Normal);
            var start = random.Below(3) * random.Below(40);
            var end = start + 25 + random.Below(150 - start - 24);

            var evidence = new AutoregressionEvidence(series, hasLevel);

            Assert.Equal(
                DenseEvidence(series, evidence.Order, start, end, hasLevel),
                evidence.LogEvidence(start, end),
                1e-5
            );
        });

    [Fact]
    public void One_shared_cut_matches_an_enumeration()
    {
        var random = new RandomStream(2);
        double[][] series =
        [
            [.. random.Normals(Length).Select((x, t) => t < 18 ? 0.7 * x : 1.2 * x)],
            [.. random.Normals(Length).Select((x, t) => t < 24 ? x : 1.4 * x)],
        ];
        var evidences = Array.ConvertAll(series, one => new WindowEvidence(one, hasLevels: false));
        var ofOne = (0.3 / 2) + (0.7 * Sharing.Rates.Average(rate => (1 - rate) / (2 - rate)));
        var states = (
            from cut in Enumerable.Range(MinSegment, Length - (2 * MinSegment) + 1)
            from channels in (int[][])
                [
                    [0],
                    [1],
                    [0, 1],
                ]
            let prior = 0.2 / Length * (channels.Length == 1 ? ofOne : 1 - (2 * ofOne))
            select (
                Cut: cut,
                Channels: channels,
                Odds: prior * Math.Exp(channels.Sum(c => evidences[c].Gain(0, cut, Length)))
            )
        ).ToList();
        double Probability(Func<int, int[], bool> holds) =>
            states.Where(state => holds(state.Cut, state.Channels)).Sum(state => state.Odds)
            / (1 + states.Sum(state => state.Odds));

        var partition = new SharedPartition(
            [.. series.Select(Score)],
            new Sharing([1, 1]),
            new PartitionPrior(Length, 2, MinSegment)
        );
        var posterior = ChangeSearch.Posterior(new ChangeSearch(partition).Run());

        var found = Assert.Single(posterior.Found.Concat(posterior.Further));
        Assert.InRange(found.Probability, 0.1, 0.9);
        Assert.Equal(Probability((_, _) => true), found.Probability, 1e-6);
        Assert.All([0, 1], c =>
            Assert.Equal(Probability((_, channels) => channels.Contains(c)), found.Probability * found.Changes[c], 0.03)
        );
        partition.Cuts.ToList().ForEach(partition.Remove);
        var position = new CutScan(partition, new Extent(0, Length)).Position();
        Assert.All(Enumerable.Range(0, Length), at =>
            Assert.Equal(Probability((cut, _) => cut == at), found.Probability * position.At(at), 1e-6)
        );
    }

    [Fact]
    public void The_probability_of_any_change_of_power_is_near_that_of_all_partitions() => Cases.Check(40, random =>
        {
            var (cut, factor) = (MinSegment + random.Below(Length - (2 * MinSegment)), 1 + (3 * random.Uniform()));
            double[] series = [.. random.Normals(Length).Select((x, t) => t < cut ? x : factor * x)];
            var evidence = new WindowEvidence(series, hasLevels: false);
            IEnumerable<int[]> From(int first) =>
                Enumerable
                    .Range(first, Math.Max(Length - MinSegment - first + 1, 0))
                    .SelectMany(next => From(next + MinSegment), int[] (next, rest) => [next, .. rest])
                    .Prepend([]);
            double LogPosterior(int[] cuts) =>
                (0.5 * SpecialFunctions.FactorialLn(cuts.Length))
                + (cuts.Length * Math.Log(0.2 / Length))
                + cuts.Prepend(0).Zip(cuts, (start, next) => evidence.Gain(start, next, Length)).Sum();

            var posterior = ChangeSearch.Posterior(
                ChangeSearch.Of(Score(series), new PartitionPrior(Length, 10, MinSegment))
            );

            var ofNone = posterior
                .Found.Concat(posterior.Further)
                .Aggregate(1.0, (none, one) => none * (1 - one.Probability));
            Assert.Equal(Math.Exp(LogSpace.Normalise(From(MinSegment).Select(LogPosterior))[0]), ofNone, 0.05);
        });

    [Fact]
    public void Clean_tones_are_not_cut_however_faint_their_noise() => Cases.Check(16, random =>
        {
            var noise = Math.Pow(10, -1 - random.Below(8));
            var (one, other) = (0.02 + (3 * random.Uniform()), 0.02 + (3 * random.Uniform()));
            double[] series =
            [
                .. random.Normals(600).Select((x, t) => Math.Sin(one * t) + (0.5 * Math.Cos(other * t)) + (noise * x)),
            ];

            Assert.Empty(
                ChangeSearch
                    .Of(
                        new SpectrumScore(series, 40, hasLevels: false, isGaussian: true),
                        new PartitionPrior(600, 10, 40)
                    )
                    .Cuts
            );
        });

    [Fact]
    public void A_step_in_the_amplitude_of_a_tone_is_a_change() => Cases.Check(6, random =>
        {
            var frequency = 0.3 + (2 * random.Uniform());
            double[] series =
            [
                .. random.Normals(600).Select((x, t) => 0.25 * (x + (Math.Sin(frequency * t) * (t < 250 ? 2 : 5)))),
            ];

            var cuts = ChangeSearch
                .Of(new SpectrumScore(series, 40, hasLevels: false, isGaussian: true), new PartitionPrior(600, 10, 40))
                .Cuts;

            Assert.InRange(Assert.Single(cuts).Position, 235, 265);
        });

    [Fact]
    public void Copies_of_a_channel_give_the_factor_of_that_channel() => Cases.Check(20, random =>
        {
            double[] factors = [.. random.Normals(3).Select(x => 15 * x)];

            var withCopies = new Sharing([0.25, 0.25, 0.25, 0.25, 1, 1]).LogFactor([
                .. Enumerable.Repeat(factors[0], 3),
                .. factors,
            ]);

            Assert.Equal(new Sharing([1, 1, 1]).LogFactor(factors), withCopies, 1e-6);
            Assert.Equal(factors[0], new Sharing([0.5, 0.5]).LogFactor([factors[0], factors[0]]), 1e-6);
        });

    private static SpectrumScore Score(double[] series) => new(series, MinSegment, hasLevels: false, isGaussian: true);

    // Each order's variance, partial correlation and log likelihood, as the class's remarks state them.
    private static List<(double Variance, double Partial, double LogLikelihood)> DenseFits(
        double[] part,
        int highest,
        bool hasLevel
    )
    {
        var n = part.Length;
        var level = hasLevel ? part[highest..].Average() : 0;
        var x = Array.ConvertAll(part, value => value - level);
        var target = Vector<double>.Build.Dense(x[highest..]);
        List<(double Variance, double Partial, double LogLikelihood)> fits = [];
        var (ofStart, atZero, before) = (0.0, 1.0, 0.0);
        for (var m = 0; m <= highest; m++)
        {
            double[] a =
                m == 0
                    ? []
                    :
                    [
                        .. Matrix<double>
                            .Build.Dense(n - highest, m, (t, lag) => x[highest + t - lag - 1])
                            .Solve(target),
                    ];
            double Square(int t) =>
                Math.Pow(x[t] - a.Select((coefficient, lag) => coefficient * x[t - lag - 1]).Sum(), 2);
            var (squares, variance) = (
                Enumerable.Range(highest, n - highest).Sum(Square),
                Enumerable.Range(m, n - m).Average(Square)
            );
            var partial = m == 0 ? 0 : Math.CopySign(Math.Sqrt(1 - (squares / before)), a[^1]);
            atZero *= 1 - partial;
            var ofMean = variance / Math.Max(n * atZero * atZero, 1.0 / n);
            var ofLevel = hasLevel ? Math.Log(1 + (1 / ofMean)) + (level * level / (1 + ofMean)) : 0;
            fits.Add((variance, partial, ofStart - (0.5 * (((n - m) * (Math.Log(variance) + 1)) + ofLevel))));
            ofStart -= 0.5 * (Math.Log(variance) + (Square(m) / variance));
            before = squares;
        }

        return fits;
    }

    private static double DenseEvidence(double[] series, int highest, int start, int end, bool hasLevel)
    {
        double n = end - start;
        var own = DenseFits(series[start..end], Math.Min(highest, (end - start) / 5), hasLevel);
        double OfOrder(int m) => Math.Pow(1 + m, -2) / Enumerable.Range(0, highest + 1).Sum(j => Math.Pow(1 + j, -2));

        // Laplace's method gives √(2πv) times the prior's density.
        static double Flat(double density, double variance) => Math.Log(density * Math.Sqrt(2 * Math.PI * variance));
        double Term(int m) =>
            own[m].LogLikelihood
            + Math.Log(OfOrder(m))
            + Flat(0.04, 2 / n)
            + own.Take(1..(m + 1)).Sum(fit => Flat(0.5, (1 - (fit.Partial * fit.Partial) + (1 / n)) / n));
        return LogSpace.Sum([.. Enumerable.Range(0, own.Count).Select(Term)]);
    }
}
