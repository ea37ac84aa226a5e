using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Tests.Spectra;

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

    private static readonly string[] s_quantities =
    [
        "segments",
        "first cut",
        "last cut",
        "level at the start",
        "c1 in the middle",
        "cM at the end",
        "tau² in the middle",
        "log PSD in the middle",
    ];

    public static IEnumerable<(string Quantity, int[] Deciles, double P)> Run(
        Likelihood likelihood,
        int series,
        int length,
        int bases,
        int maxSegments
    )
    {
        // Narrow enough that neighbouring segments are often hard to tell apart, which is what tests the partitions.
        var (spline, partitions) = (
            new SplinePrior(bases, levelVariance: 0.25, maxTauSquared: 4),
            new PartitionPrior(length, maxSegments, Shortest)
        );
        var ranks = Enumerable
            .Range(0, series)
            .AsParallel()
            .Select(seed => Ranks(likelihood, spline, partitions, new(seed)))
            .ToList();
        return s_quantities.Select(
            (quantity, q) =>
            {
                int[] deciles =
                [
                    .. Enumerable
                        .Range(0, 10)
                        .Select(decile => ranks.Count(rank => rank[q] * 10 / (Draws + 1) == decile)),
                ];
                return (
                    quantity,
                    deciles,
                    1 - ChiSquared.CDF(9, deciles.Sum(count => Math.Pow(count - (series / 10.0), 2) / (series / 10.0)))
                );
            }
        );
    }

    private static int[] Ranks(
        Likelihood likelihood,
        SplinePrior spline,
        PartitionPrior partitions,
        RandomStream random
    )
    {
        var cuts = new int[random.Below(partitions.MaxSegments)];
        partitions.Draw(cuts, random);
        var parameters = Enumerable
            .Range(0, cuts.Length + 1)
            .Select(_ => spline.MaxTauSquared * random.Uniform())
            .Select(tauSquared =>
                (double[])
                    [
                        tauSquared,
                        .. random
                            .Normals(spline.Order)
                            .Select(
                                (z, k) =>
                                    z
                                    * (
                                        k == 0
                                            ? Math.Sqrt(spline.LevelVariance)
                                            : Math.Sqrt(tauSquared) * SplinePrior.BasisScale(k)
                                    )
                            ),
                    ]
            )
            .ToList();
        double[] series =
        [
            .. parameters.SelectMany(
                (values, j) =>
                    Simulate(
                        likelihood,
                        DenseGaussian.Cosines(values[1..]),
                        partitions.Segment(cuts, j).End - partitions.Segment(cuts, j).Start,
                        random
                    )
            ),
        ];
        var truth = Quantities(
            new(0, 0, 0, cuts, [.. parameters.SelectMany(values => values).Select(value => (float)value)]),
            series.Length
        );

        var model = SplineSegmentModel.Create(new PlainSamples(series), spline, partitions, likelihood, taper: 0);
        var sampler = new ReversibleJumpSampler(
            model,
            partitions,
            new(ChangeScores.Weights(series, Shortest)),
            random,
            BurnIn
        );
        sampler.Start(1 + random.Below(partitions.MaxSegments));
        int[] below = new int[truth.Length],
            tied = new int[truth.Length];
        while (sampler.Iteration < BurnIn + (Draws * Thinning))
        {
            sampler.Advance();
            if (sampler.Iteration > BurnIn && (sampler.Iteration - BurnIn) % Thinning == 0)
            {
                foreach (var (q, value) in Quantities(sampler.CurrentDraw(), series.Length).Index())
                {
                    (below[q], tied[q]) = (
                        below[q] + (value < truth[q] ? 1 : 0),
                        tied[q] + (value == truth[q] ? 1 : 0)
                    );
                }
            }
        }

        return [.. below.Zip(tied, (less, equal) => less + random.Below(equal + 1))];
    }

    private static double[] Quantities(Draw draw, int length)
    {
        var middle = draw.Segment(draw.SegmentAt(length / 2)).ToArray();
        return
        [
            draw.Segments,
            draw.Cuts.FirstOrDefault(),
            draw.Cuts.LastOrDefault(),
            draw.Parameters[1],
            middle[2],
            draw.Parameters[^1],
            middle[0],
            DenseGaussian.Cosines([.. middle.Skip(1).Select(c => (double)c)])(0.15),
        ];
    }

    // Untapered, the Whittle likelihood is the density of a circular series whose mean is standard normal.
    private static double[] Simulate(Likelihood likelihood, Func<double, double> logPsd, int n, RandomStream random)
    {
        if (likelihood == Likelihood.Exact)
        {
            return new DenseGaussian(logPsd, n, points: 256).Simulate(random.Normals(n));
        }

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
