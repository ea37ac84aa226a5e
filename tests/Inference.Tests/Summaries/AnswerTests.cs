using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Summaries;

public class AnswerTests
{
    private const string AtTheFloor = "near the floor of the exact likelihood";
    private const string StillRising = "still rising at the largest M";

    // Each shape with the warning that names its trouble. The Whittle likelihood has none for an outlier.
    public static TheoryData<string, Likelihood, string> Strains =>
        new()
        {
            { "tones", Likelihood.Exact, AtTheFloor },
            { "tones", Likelihood.Whittle, StillRising },
            { "noiseless tone", Likelihood.Exact, AtTheFloor },
            { "noiseless tone", Likelihood.Whittle, StillRising },
            { "alternating", Likelihood.Exact, AtTheFloor },
            { "alternating", Likelihood.Whittle, StillRising },
            { "random walk", Likelihood.Exact, "has a trend" },
            { "random walk", Likelihood.Whittle, "has a trend" },
            { "flat stretch", Likelihood.Exact, "Samples 101 to 190 are all the same" },
            { "flat stretch", Likelihood.Whittle, "Samples 101 to 190 are all the same" },
            { "spike", Likelihood.Exact, "Samples 1 to 150 are all the same" },
            { "spike", Likelihood.Whittle, "Samples 1 to 150 are all the same" },
            { "outlier", Likelihood.Exact, AtTheFloor },
            { "outlier", Likelihood.Whittle, "has not converged" },
        };

    [Theory]
    [InlineData(new[] { Kernel.Spline }, Likelihood.Exact)]
    [InlineData(new[] { Kernel.Spline, Kernel.Se }, Likelihood.Whittle)]
    public void Auto_is_exact_only_when_every_model_can_be(Kernel[] kernels, Likelihood expected) =>
        Assert.Equal(
            expected,
            Sweep
                .Run(
                    new(Repository.ReferenceSeries("short-61")),
                    new()
                    {
                        Preset = Preset.Paper,
                        Kernels = kernels,
                        Bases = [5],
                        Iterations = 100,
                    }
                )
                .Likelihood
        );

    [Fact]
    public void The_spline_gains_nothing_from_its_many_rows()
    {
        ModelSummary Row(Kernel kernel, double evidence) =>
            new()
            {
                Kernel = kernel,
                LogEvidence = evidence,
                LogEvidenceError = 0,
                MeanLogLikelihood = 0,
            };

        var weighed = ModelSelection.Weigh([
            .. Enumerable.Repeat(Row(Kernel.Spline, -900), 61),
            Row(Kernel.Se, -900),
            Row(Kernel.Sigmoid, -900 + Math.Log(2)),
        ]);

        Cases.Close(
            [0.25, 0.25, 0.5],
            weighed.GroupBy(model => model.Kernel).Select(rows => rows.Sum(model => model.Probability)),
            1e-12
        );
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_average_is_the_mixture_of_the_models_fitted_alone()
    {
        var (series, settings) = (
            new TimeSeries(Repository.ReferenceSeries("regimes-190")),
            new SweepSettings
            {
                Preset = Preset.Paper,
                Bases = [4, 8, 24],
                Likelihood = Likelihood.Whittle,
            }
        );

        var result = Sweep.Run(series, settings);
        var alone = settings
            .Bases.Select(bases => Sweep.Run(series, settings with { Bases = [bases] }).Optimal)
            .ToList();

        double Mixed(Func<Fit, double> quantity) =>
            result.Models.Zip(alone, (model, fit) => model.Probability * quantity(fit)).Sum();
        Assert.InRange(result.Models.Max(model => model.Probability), 0, 0.9);
        Assert.Equal(Mixed(fit => fit.AnyChangeProbability), result.Averaged.AnyChangeProbability, 0.002);
        Cases.Close(
            Enumerable.Range(0, 129).Select(j => Mixed(fit => fit.TimeVarying.LogPsdMean[30][j])),
            result.Averaged.TimeVarying.LogPsdMean[30],
            0.06
        );
    }

    [Fact]
    public void The_chance_of_a_change_near_a_cut_counts_every_number_of_segments()
    {
        var fit = Sweep
            .Run(
                new(Repository.ReferenceSeries("regimes-190")),
                new()
                {
                    Preset = Preset.Paper,
                    Bases = [8],
                    Likelihood = Likelihood.Whittle,
                    Taper = 0,
                    Iterations = 20_000,
                }
            )
            .Optimal;

        var cut = Assert.Single(fit.ChangePoints);
        Assert.Equal(1 - 0.4481, fit.AnyChangeProbability, 0.03);
        Assert.Equal(fit.ChangeProbability.Take((cut.NearLower - 1)..cut.NearUpper).Sum(), cut.Probability, 0.03);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_surface_rises_with_the_papers_slowly_varying_process_without_jumps()
    {
        var (truth, tilts, steepest) = Tilts(length: 500, series: 20);

        // Two fixed segments would cross the whole range in one step. Only the shape is held here: 500 samples leave
        // a change in doubt, and the draws that have none flatten the surface.
        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Pearson(truth, tilts), 0.93, 1);
        Assert.InRange(steepest, 0, (tilts[^1] - tilts[0]) / 2);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Once_a_change_is_certain_the_surface_follows_a_ramp_better_than_any_two_segments_can()
    {
        var (truth, tilts, _) = Tilts(length: 2000, series: 6);

        // The best single step leaves a quarter of a ramp's variance.
        Assert.InRange(truth.Zip(tilts, (a, b) => (a - b) * (a - b)).Sum() / truth.Sum(a => a * a), 0, 0.25);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Band_powers_hold_the_true_variance_in_the_users_units()
    {
        var process = new Autoregression([0.9, -0.8], NoiseSd: 5);
        double Power(double low, double high) =>
            2
            * (high - low)
            * Enumerable
                .Range(0, 1000)
                .Average(i => Math.Exp(process.LogPsd(double.Lerp(low, high, (i + 0.5) / 1000))));
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Bases = [25],
            MaxSegments = 1,
            Chains = 1,
            Iterations = 600,
            OneSided = true,
            Bands = [new("peak", 12, 20), new("all", 0, 50)],
        };

        var series = Enumerable.Range(0, 40).Select(seed => process.Simulate(600, new(seed))).ToList();
        var bands = series
            .Select(values => Sweep.Run(new(values, Rate: 100), settings).Optimal.Segments[0].Bands)
            .ToList();

        Assert.InRange(
            bands.Count(both => both[0].Lower <= Power(0.12, 0.2) && Power(0.12, 0.2) <= both[0].Upper),
            34,
            40
        );
        Assert.Equal(
            1,
            bands.Average(both => both[1].Power) / series.Average(values => values.Average(x => x * x)),
            0.05
        );
        Assert.InRange(
            bands.Count(both =>
                both[0].ShareLower <= Power(0.12, 0.2) / Power(0, 0.5)
                && Power(0.12, 0.2) / Power(0, 0.5) <= both[0].ShareUpper
            ),
            34,
            40
        );
        Assert.Throws<InvalidInputException>(() => Sweep.Run(new(process.Simulate(600, new(0))), settings));
    }

    [Theory]
    [MemberData(nameof(Strains))]
    [Trait("Category", "Slow")]
    public void A_series_that_strains_the_model_ends_with_finite_numbers_and_says_why(
        string shape,
        Likelihood likelihood,
        string warning
    )
    {
        var noise = new RandomStream(4).Normals(300);
        double[] series =
        [
            .. noise.Select(
                (e, t) =>
                    shape switch
                    {
                        "tones" => Math.Sin(0.7 * t) + (0.5 * Math.Sin(1.9 * t)) + (1e-4 * e),
                        "noiseless tone" => double.SinPi(t / 5.0),
                        "random walk" => noise.Take(t + 1).Sum(),
                        "flat stretch" => t is >= 100 and < 190 ? 0 : e,
                        "outlier" => t == 150 ? 1e9 : e,
                        "spike" => t == 150 ? 1 : 0,
                        _ => t % 2,
                    }
            ),
        ];

        var result = Sweep.Run(
            new(series),
            new()
            {
                Preset = Preset.Paper,
                Bases = [10, 40],
                Chains = 2,
                Iterations = 200,
                Likelihood = likelihood,
            }
        );

        // The JSON writer refuses NaN and infinity.
        Assert.Equal(1, Json.Read<SweepResult>(Json.WriteBytes(result)).Optimal.SegmentCountProbability.Sum(), 1e-6);
        Assert.Contains(result.Warnings, text => text.Contains(warning, StringComparison.Ordinal));
    }

    // How far the low frequencies stand above the high at each time, in truth and averaged over series, and the mean of each surface's largest step.
    private static (double[] Truth, double[] Estimate, double Steepest) Tilts(int length, int series)
    {
        static double Tilt(IReadOnlyList<double> row) => row.Take(32).Average() - row.TakeLast(32).Average();

        var piece = new Piece(length, [-0.5], FinalAr: [0.5]);
        var surfaces = Enumerable
            .Range(0, series)
            .Select(seed =>
                Sweep
                    .Run(
                        new(new KnownProcess("", [piece]).Simulate(new(seed))),
                        new()
                        {
                            Preset = Preset.Paper,
                            Bases = [10],
                            Chains = 2,
                            Iterations = 1500,
                        }
                    )
                    .Averaged.TimeVarying
            )
            .ToList();
        return (
            [.. surfaces[0].Index.Select(index => Tilt([.. surfaces[0].Frequency.Select(piece.At(index - 1).LogPsd)]))],
            [.. Enumerable.Range(0, 100).Select(t => surfaces.Average(surface => Tilt(surface.LogPsdMean[t])))],
            surfaces.Average(surface =>
                surface.LogPsdMean.Zip(surface.LogPsdMean.Skip(1), (a, b) => Math.Abs(Tilt(b) - Tilt(a))).Max()
            )
        );
    }
}
