using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Tests.Sampling;

/// <summary>
/// Simulation-based calibration (Talts and others, 2018). Parameters come from the prior and a series from them; if the
/// sampler is right, the rank of each true value among its posterior draws is uniform.
/// </summary>
internal static class Calibration
{
    private const int Draws = 39;
    private const int Thinning = 25;
    private const int BurnIn = 200;
    private const int Shortest = 20;

    public static IEnumerable<(string Quantity, int[] Deciles, double P)> Run(
        CalibratedModel model,
        Likelihood likelihood,
        int series,
        int length,
        int maxSegments
    )
    {
        var partitions = new PartitionPrior(length, maxSegments, Shortest);
        var ranks = Enumerable
            .Range(0, series)
            .AsParallel()
            .SelectMany(seed => Ranks(model, likelihood, partitions, new(seed)))
            .ToList();
        return ranks
            .GroupBy(rank => rank.Quantity, rank => rank.Rank * 10 / (Draws + 1))
            .OrderBy(group => group.Key)
            .Select(group =>
            {
                int[] deciles = [.. Enumerable.Range(0, 10).Select(decile => group.Count(other => other == decile))];
                var chiSquared = deciles.Sum(count => Math.Pow(count - (series / 10.0), 2) / (series / 10.0));
                return (group.Key, deciles, 1 - ChiSquared.CDF(9, chiSquared));
            });
    }

    private static List<(string Quantity, int Rank)> Ranks(
        CalibratedModel model,
        Likelihood likelihood,
        PartitionPrior partitions,
        RandomStream random
    )
    {
        var cuts = new int[random.Below(partitions.MaxSegments)];
        partitions.Draw(cuts, random);
        int[] lengths = [.. Enumerable.Range(0, cuts.Length + 1).Select(j => partitions.Segment(cuts, j).Length)];
        var segments = Array.ConvertAll(lengths, length => model.Draw(length, random));
        double[] series = [.. segments.SelectMany((segment, j) => Simulate(likelihood, segment, lengths[j], random))];
        var truth = Quantities(cuts, segments[cuts.Count(cut => cut <= series.Length / 2)]);

        var proposal = new CutProposal(ChangeScores.Weights(series, Shortest));
        var sampler = new ReversibleJumpSampler(
            model.Create(series, partitions, likelihood),
            partitions,
            proposal,
            random,
            BurnIn
        );
        sampler.Start(1 + random.Below(partitions.MaxSegments));
        var drawn = new List<(string Name, double Value)[]>();
        while (drawn.Count < Draws)
        {
            sampler.Advance();
            if (sampler.Iteration > BurnIn && (sampler.Iteration - BurnIn) % Thinning == 0)
            {
                var draw = sampler.CurrentDraw();
                drawn.Add(Quantities(draw.Cuts, model.Read(draw.Segment(draw.SegmentAt(series.Length / 2)))));
            }
        }

        // Ties are broken at random.
        int Rank(int q) =>
            drawn.Count(draw => draw[q].Value < truth[q].Value)
            + random.Below(drawn.Count(draw => draw[q].Value == truth[q].Value) + 1);
        return [.. truth.Select((quantity, q) => (quantity.Name, Rank(q)))];
    }

    // The partition, and the segment in the middle of the series.
    private static (string Name, double Value)[] Quantities(int[] cuts, Described middle) =>
        [
            ("segments", cuts.Length),
            ("first cut", cuts.FirstOrDefault()),
            ("last cut", cuts.LastOrDefault()),
            ("log PSD", middle.LogPsd(0.15)),
            .. middle.Own,
        ];

    private static double[] Simulate(Likelihood likelihood, Described segment, int n, RandomStream random) =>
        likelihood == Likelihood.Exact
            ? segment.Dense(n).Simulate(random.Normals(n))
            : Circular(segment.LogPsd, n, random);

    // Untapered, the Whittle likelihood is the density of a circular series whose mean is standard normal.
    private static double[] Circular(Func<double, double> logPsd, int n, RandomStream random)
    {
        var mean = random.Normal();
        var waves = Enumerable
            .Range(1, n / 2)
            .Select(j =>
                (
                    J: j,
                    Scale: Math.Sqrt((2 * j == n ? 1 : 2) * Math.Exp(logPsd((double)j / n)) / n),
                    Cos: random.Normal(),
                    Sin: random.Normal()
                )
            )
            .ToList();
        return
        [
            .. Enumerable
                .Range(0, n)
                .Select(t =>
                    mean
                    + waves.Sum(wave =>
                        wave.Scale
                        * (
                            (wave.Cos * double.CosPi(2.0 * wave.J * t / n))
                            + (wave.Sin * double.SinPi(2.0 * wave.J * t / n))
                        )
                    )
                ),
        ];
    }
}
