using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Joint;
using SdeCluster.Inference.Tests.Changes;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Joint;

/// <summary>The joint model as its page states it, with dense regressions and every partition listed.</summary>
public class SharedPosteriorTests(ITestOutputHelper output)
{
    private const int Length = 50;
    private const int MinSegment = 12;
    private const int MaxSegments = 4;

    [Fact]
    public void A_segments_evidence_is_that_of_dense_regressions() => Cases.Check(20, random =>
        {
            var series = NoisySeries.Ar([0.6, -0.3], 150, random.Normal);
            var order = 1 + random.Below(8);
            var start = random.Below(3) * random.Below(40);
            var segment = new Extent(start, start + 25 + random.Below(150 - start - 24));

            var evidence = new AutoregressionEvidence(series, order).LogEvidence(segment);

            Assert.Equal(DenseEvidence(series, order, segment), evidence, 1e-3);
        });

    [Fact]
    [Trait("Category", "Slow")]
    public void The_posterior_of_two_short_channels_matches_an_enumeration()
    {
        var series = TwoChannels();
        var truth = Enumerate(series, MaxSegments);
        var sampler = new JointSampler(
            Partition(series, MaxSegments),
            [.. Enumerable.Range(MinSegment, Length - (2 * MinSegment) + 2)],
            new RandomStream(1)
        );

        var draws = Enumerable.Range(0, 60_000).Select(_ => Key(sampler.Advance())).CountBy(key => key).ToDictionary();

        var distance =
            0.5 * truth.Sum(entry => Math.Abs(entry.Value - (draws.GetValueOrDefault(entry.Key) / 60_000.0)));
        var byCount = truth
            .GroupBy(entry => entry.Key.Count(c => c == ':'), entry => entry.Value)
            .Select(own => own.Sum());
        output.WriteLine(
            $"Distance {distance:F4} over {truth.Count} states; by number of cuts {string.Join(' ', byCount)}"
        );
        Assert.All(byCount.Take(3), probability => Assert.InRange(probability, 0.03, 0.9));
        Assert.Subset(truth.Keys.ToHashSet(), draws.Keys.ToHashSet());
        Assert.InRange(distance, 0, 0.03);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Both_summaries_of_one_cut_match_the_enumeration()
    {
        var series = TwoChannels();
        var truth = Enumerate(series, maxSegments: 2);
        double Probability(Func<string, bool> holds) =>
            truth.Where(entry => holds(entry.Key)).Sum(entry => entry.Value);
        var partition = Partition(series, maxSegments: 2);
        new JointSearch(partition).Run();

        SharedPosterior[] summaries =
        [
            SharedPosterior.Conditional(partition),
            SharedPosterior.Sampled(partition, 30_000, new RandomStream(1)),
        ];

        Assert.All(summaries, summary =>
        {
            var cut = Assert.Single(summary.Cuts);
            Assert.Equal(Probability(key => key != ""), cut.Probability, 0.01);
            Assert.Equal(Probability(key => key.Contains('a')), cut.Probability * cut.Changes[0], 0.01);
            Assert.Equal(Probability(key => key.Contains('b')), cut.Probability * cut.Changes[1], 0.01);
            Assert.All(Enumerable.Range(MinSegment, 27), at =>
                Assert.Equal(
                    Probability(key => key.StartsWith($"{at}:", StringComparison.Ordinal)),
                    cut.Probability * cut.Position.BySample().At(at),
                    0.01
                )
            );
        });
    }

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

    private static double[][] TwoChannels()
    {
        var random = new RandomStream(2);
        return
        [
            [.. random.Normals(Length).Select((x, t) => t < 18 ? 0.55 * x : 1.2 * x)],
            [.. random.Normals(Length).Select((x, t) => t < 33 ? x : x + 1)],
        ];
    }

    private static JointPartition Partition(double[][] series, int maxSegments) =>
        new(
            [.. series.Select(one => new GaussianChannel(one, MinSegment, []))],
            new Sharing([1, 1]),
            new PartitionPrior(Length, maxSegments, MinSegment)
        );

    private static string Key(IEnumerable<JointCut> cuts) =>
        string.Join(
            ' ',
            cuts.Select(cut => $"{cut.Position}:{(cut.Changes[0] ? "a" : "")}{(cut.Changes[1] ? "b" : "")}")
        );

    private static Dictionary<string, double> Enumerate(double[][] series, int maxSegments)
    {
        bool[][] patterns =
        [
            [true, false],
            [false, true],
            [true, true],
        ];
        IEnumerable<JointCut[]> From(int first, int most) =>
            (
                from position in Enumerable.Range(first, most == 0 ? 0 : Math.Max(Length - MinSegment - first + 1, 0))
                from pattern in patterns
                from rest in From(position + MinSegment, most - 1)
                select (JointCut[])[new JointCut(position, pattern), .. rest]
            ).Prepend([]);

        double PriorOf(bool[] pattern) =>
            pattern[0] && pattern[1]
                ? 0.7 * Sharing.Rates.Average(rate => rate / (2 - rate))
                : (0.3 / 2) + (0.7 * Sharing.Rates.Average(rate => (1 - rate) / (2 - rate)));

        var known = new Dictionary<(int, Extent), double>();
        double Evidence(int c, Extent segment) =>
            known.TryGetValue((c, segment), out var value)
                ? value
                : known[(c, segment)] = DenseEvidence(series[c], GaussianChannel.OrderFor(MinSegment), segment);

        double LogPosterior(JointCut[] cuts) =>
            (0.5 * SpecialFunctions.FactorialLn(cuts.Length))
            + cuts.Sum(cut => Math.Log(0.2 / Length * PriorOf(cut.Changes)))
            + Enumerable
                .Range(0, 2)
                .Sum(c =>
                    Extent
                        .Between([.. cuts.Where(cut => cut.Changes[c]).Select(cut => cut.Position)], Length)
                        .Sum(segment => Evidence(c, segment))
                );

        var states = From(MinSegment, maxSegments - 1).OrderBy(cuts => cuts.Length).ToList();
        return states
            .Zip(LogSpace.Normalise(states.Select(LogPosterior)))
            .ToDictionary(entry => Key(entry.First), entry => Math.Exp(entry.Second));
    }

    private static double DenseEvidence(double[] series, int highest, Extent segment)
    {
        double Slow(int t, double memory) =>
            Enumerable.Range(0, t).Sum(before => series[before] * Math.Pow(1 - (1 / memory), t - 1 - before)) / memory;

        Matrix<double> Products(int start, int end, int order, bool hasSlow)
        {
            double[] Row(int t) =>
                [
                    1,
                    .. series[(t - order)..t].Reverse(),
                    .. hasSlow ? [Slow(t, 48), Slow(t, 384)] : Array.Empty<double>(),
                    series[t],
                ];
            var rows = Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(start, end - start).Select(Row));
            return rows.TransposeThisAndMultiply(rows);
        }

        // The slow averages have a ridge. With a density, no other regressor may gain by its prior.
        static double LogZ(Matrix<double> products, int n, int order, double? density)
        {
            var k = products.RowCount - 1;
            products += Matrix<double>.Build.DenseDiagonal(k + 1, k + 1, j => j > order && j < k ? 1 : 0);
            double Minor(int[] kept) =>
                kept.Length == 0
                    ? 1
                    : Matrix<double>
                        .Build.Dense(kept.Length, kept.Length, (i, j) => products[kept[i], kept[j]])
                        .Determinant();
            double Left(int column, int given) =>
                Minor([.. Enumerable.Range(0, given), column]) / Minor([.. Enumerable.Range(0, given)]);
            double OfRegressor(int j) =>
                density is { } flat && j <= order
                    ? Math.Min(flat / Math.Sqrt(Left(j, j)), Math.Sqrt(n / (2 * Math.PI * Left(k, j + 1))))
                    : 1 / Math.Sqrt(Left(j, j));

            return SpecialFunctions.GammaLn(0.5 * (n - order - 1))
                - (0.5 * (n - order - 1) * Math.Log(Math.PI * Left(k, k)))
                + Enumerable.Range(0, k).Sum(j => Math.Log(OfRegressor(j)));
        }

        static double[] OverModels(int most, int likeliest, Func<int, bool, double> logEvidence)
        {
            var orders = Enumerable.Range(0, most + 1);
            var logPriors = LogSpace.Normalise(orders.Select(order => -2 * Math.Log(1 + Math.Abs(order - likeliest))));
            return
            [
                .. orders.SelectMany(
                    _ => (bool[])[false, true],
                    (order, hasSlow) => logPriors[order] + Math.Log(0.5) + logEvidence(order, hasSlow)
                ),
            ];
        }

        double[] Flat(int start, int end) =>
            OverModels(Math.Min(highest, (end - start) / 6), 0, (order, hasSlow) =>
                Math.Log(0.04) + LogZ(Products(start, end, order, hasSlow), end - start, order, density: 0.5)
            );

        var first = Math.Max(segment.Start, highest);
        var ofWhole = Flat(highest, series.Length);
        var near = OverModels(highest, Array.IndexOf(ofWhole, ofWhole.Max()) / 2, (order, hasSlow) =>
        {
            var prior = Products(highest, series.Length, order, hasSlow) * (24.0 / (series.Length - highest));
            var own = Products(first, segment.End, order, hasSlow);
            return LogZ(prior + own, 24 + segment.End - first, order, null) - LogZ(prior, 24, order, null);
        });
        return LogSpace.Sum(Math.Log(0.8) + LogSpace.Sum(Flat(first, segment.End)), Math.Log(0.2) + LogSpace.Sum(near));
    }
}
