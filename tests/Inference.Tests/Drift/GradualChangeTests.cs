using System.Globalization;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Drift;

[Trait("Category", "Slow")]
public class GradualChangeTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Kernels = [Kernel.Arma],
        Bases = [8],
        Chains = 1,
        Iterations = 200,
    };

    [Theory]
    [InlineData(new string[0], new[] { "1.1 * cos(1.5 - cos(4 * pi * u))" }, 0.03)]
    [InlineData(new[] { "0.8 * (1 - 0.5 * cos(pi * u))", "-0.81" }, new string[0], 0.02)]
    public void A_drifting_spectrum_is_followed_and_not_cut(string[] ar, string[] ma, double mostError)
    {
        var process = new KnownProcess("drifting", [new Piece(1024, []) { MovingAr = ar, MovingMa = ma }]).Checked();

        var fits = Enumerable
            .Range(1, 3)
            .Select(seed => Sweep.Run(new TimeSeries(process.Simulate(new RandomStream(seed))), s_quick).Shown)
            .ToList();

        double Median(Metric metric) =>
            fits.Select(fit => FitScore.Of(fit, process, new Scoring(new PeakRule(), 1)).Measures[metric])
                .Order()
                .ElementAt(1);
        Assert.All(fits, fit => Assert.Empty(Assert.Single(fit.Segments).Check!.Failed));
        Assert.InRange(Median(Metric.MseOverTime), 0, mostError);
        Assert.InRange(Median(Metric.CoverageOverTime), 0.85, 1);
    }

    [Fact]
    public void A_gliding_peak_is_named_from_end_to_end_although_a_fifth_is_missing()
    {
        var random = new RandomStream(2);
        var values = Array.ConvertAll(Ringing(u => 0.1 + (0.1 * u), 1500, random), value =>
            random.Below(5) == 0 ? double.NaN : value
        );

        var segment = Assert.Single(Sweep.Run(new TimeSeries(values, 100), s_quick).Shown.Segments);

        var glide = Assert.Single(segment.GradualChanges, change => change.What == Moving.PeakFrequency);
        Cases.Close([10, 20], [glide.From, glide.To], 1.5);
        Assert.False(glide.Swings);
    }

    [Fact]
    public void An_abrupt_change_in_a_drift_is_placed() => Cases.Check(2, random =>
        {
            var problem = Problem.Prepare(
                new TimeSeries(Ringing(u => 0.1 + (0.08 * u) + (u > 0.4 ? 0.15 : 0), 1200, random)),
                new SweepSettings()
            );

            Assert.InRange(Assert.Single(problem.Plan.Likeliest), 470, 490);
        });

    [Fact]
    public void Many_steps_of_power_are_not_taken_for_a_swinging_drift()
    {
        double[] values = [.. new RandomStream(7).Normals(1500).Select((e, t) => e * (t / 125 % 2 == 0 ? 1 : 4))];

        var cuts = Problem.Prepare(new TimeSeries(values), new SweepSettings()).Plan.Likeliest;

        Cases.Close(Enumerable.Range(1, 11).Select(j => 125.0 * j), cuts.Select(cut => (double)cut), 12);
    }

    [Fact]
    public void Few_stationary_series_are_said_to_drift()
    {
        double[][] kinds =
        [
            [0],
            [0.9],
            [1.5, -0.9],
        ];

        var drifting = Enumerable
            .Range(0, 80)
            .Count(i =>
                FittedDrift
                    .Of(
                        0,
                        new NoiseWindow(
                            new Autoregression(kinds[i % 3]).Simulate(200 + (10 * i), new RandomStream(i)),
                            hasHeavyTails: true
                        )
                    )!
                    .IsLikely
            );

        Assert.InRange(drifting, 0, 4);
    }

    [Fact]
    public void A_swelling_noise_has_its_variance_over_time_and_is_predicted_at_its_last()
    {
        var series = new TimeSeries([
            .. new RandomStream(3).Normals(1000).Select((e, t) => t == 20 ? double.NaN : e * Math.Pow(5, t / 1000.0)),
        ]);

        var result = Sweep.Run(series, s_quick with { Bands = [new FrequencyBand("low", 0, 0.25)] });

        var change = Assert.Single(Assert.Single(result.Shown.Segments).GradualChanges);
        Assert.Equal(Moving.Power, change.What);
        Cases.Close([0, Math.Log(25)], [Math.Log(change.From), Math.Log(change.To)], 0.35);
        var band = Assert.Single(result.Shown.TimeVarying!.Bands).Power;
        Cases.Close([Math.Log(0.5), Math.Log(12.5)], [Math.Log(band[0]), Math.Log(band[^1])], 0.4);
        var (gap, ahead) = (Assert.Single(Prediction.InGaps(series, result)), Prediction.Ahead(series, result, 1)[0]);
        Cases.Close(
            [0, Math.Log(5)],
            new[] { gap, ahead }.Select(one => Math.Log((one.Upper - one.Value) / 1.96)),
            0.25
        );
    }

    [Theory]
    [InlineData(200, 1)]
    [InlineData(0, 1e200)]
    public void A_flat_stretch_or_a_huge_unit_leaves_every_number_finite(int flat, double unit)
    {
        double[] values =
        [
            .. new RandomStream(5).Normals(700).Select((e, t) => t < flat ? 0 : unit * e * Math.Pow(5, t / 700.0)),
        ];

        var result = Sweep.Run(new TimeSeries(values), s_quick);

        // The JSON writer refuses NaN and infinity.
        Assert.Equal(700, Json.Read<SweepResult>(Json.WriteBytes(result)).Shown.Segments[^1].End);
    }

    [Fact]
    public void A_noise_that_dies_away_keeps_its_first_variance()
    {
        double[] values = [.. new RandomStream(5).Normals(700).Select((e, t) => e * Math.Exp(-t / 70.0))];

        var change = Assert.Single(Sweep.Run(new TimeSeries(values), s_quick).Shown.Segments).GradualChanges[0];

        Cases.Close([0, -20], [Math.Log(change.From), Math.Log(change.To)], 0.7);
    }

    [Fact]
    public void Without_drift_the_same_noise_is_cut()
    {
        var series = new TimeSeries([
            .. new RandomStream(3).Normals(1000).Select((e, t) => e * Math.Pow(5, t / 1000.0)),
        ]);

        Assert.NotEmpty(Problem.Prepare(series, new SweepSettings { Drift = DriftChoice.None }).Plan.Likeliest);
        Assert.Throws<InvalidInputException>(() =>
            Problem.Prepare(series, new SweepSettings { Drift = DriftChoice.Auto, Mean = MeanChoice.Constant })
        );
    }

    [Fact]
    public void A_run_up_is_one_cycle_along_its_whole_path()
    {
        var lines = File.ReadLines(Repository.PathOf("tests/Inference.Tests/Changes/Series/run-up.csv")).Skip(1);
        var series = new TimeSeries(
            [.. lines.Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture))],
            600
        );

        var result = Sweep.Run(series, s_quick);

        var segment = Assert.Single(result.Shown.Segments);
        var track = Assert.Single(segment.Cycles!).Track!;
        Cases.Close(
            track.Index.Select(_ => 1.0),
            track.Frequency.Zip(track.Index, (frequency, index) => frequency / (10 + (30 * (index - 1) / 3000.0))),
            0.002
        );
        Cases.Close([1, 0.5], segment.Lines!.Select(line => line.Amplitude), 0.05);
        Assert.Empty(ResidualCheck.Of([.. Components.Of(series, result).Residual]).Failed);
        var surface = result.Shown.TimeVarying!;
        Cases.Close(
            [10, 40],
            new[] { surface.LogPsdMean[0], surface.LogPsdMean[^1] }.Select(row =>
                surface.Frequency[row.Index().MaxBy(entry => entry.Item).Index]
            ),
            1.5
        );
    }

    [Fact]
    public void A_fading_tone_is_a_cycle_and_goes_on_in_phase()
    {
        static double Tone(int t) => 10 * Math.Exp(-t / 500.0) * double.SinPi(0.1468 * t);
        var series = new TimeSeries([.. new RandomStream(4).Normals(1000).Select((e, t) => (0.5 * e) + Tone(t))]);

        var result = Sweep.Run(series, s_quick);

        var change = Assert.Single(Assert.Single(result.Shown.Segments).GradualChanges);
        Assert.Equal(Moving.CycleAmplitude, change.What);
        Cases.Close([10, 10 * Math.Exp(-2)], [change.From, change.To], 0.3);
        Cases.Close(
            Enumerable.Range(1000, 20).Select(Tone),
            Prediction.Ahead(series, result, 20).Select(next => next.Mean),
            0.3
        );
    }

    [Fact]
    public void A_slow_rhythm_that_grows_thirtyfold_in_red_noise_is_seen_to_rise_when_it_does()
    {
        var noise = new Autoregression([0.9]).Simulate(4000, new RandomStream(5));
        double[] values =
        [
            .. noise.Select(
                (e, t) => e + (Math.Sqrt(1 + (29 * Math.Clamp((t - 2000) / 800.0, 0, 1))) * double.SinPi(t / 50.0))
            ),
        ];

        var fit = Sweep
            .Run(new TimeSeries(values), s_quick with { Bands = [new FrequencyBand("slow", 0.007, 0.014)] })
            .Shown;

        var change = Assert.Single(fit.Segments).GradualChanges[^1];
        Assert.InRange((change.Start + change.End) / 2, 1800, 2800);
        Assert.InRange(change.To / change.From, 3, 100);
        Assert.InRange(fit.TimeVarying!.Bands[0].Power[85] / fit.TimeVarying.Bands[0].Power[15], 4, 30);
        Assert.InRange(fit.TimeVarying.Slow!.Frequency[1], 0, 0.001);
    }

    [Fact]
    public void The_check_of_fit_sees_power_that_changes_in_one_slow_band_alone()
    {
        var random = new RandomStream(6);
        var white = random.Normals(4000);
        double[] swelling = [.. white.Select((e, t) => e + (t < 2000 ? 0 : 0.7 * double.SinPi(t / 40.0)))];
        static FitCheck Check(double[] residuals) => ResidualCheck.WithBands(ResidualCheck.Of(residuals), residuals);

        Assert.Empty(Check(white).Failed);
        Assert.Contains(Misfit.UnevenBand, Check(swelling).Failed);
    }

    [Fact]
    public void The_airline_series_has_the_year_as_its_only_cycle_raw_or_in_logs()
    {
        var lines = File.ReadLines(Repository.PathOf("examples/airline.csv")).Skip(1);
        var series = new TimeSeries(
            [.. lines.Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture))],
            12
        )
        {
            TimeUnit = "year",
        };

        var segment = Assert.Single(Sweep.Run(series, s_quick).Shown.Segments);

        Assert.Equal(1, Assert.Single(segment.Cycles!).Period, 1e-12);
        Assert.InRange(segment.Cycles![0].Track!.Amplitude[^1] / segment.Cycles[0].Track!.Amplitude[0], 3, 6);
        Assert.Equal(
            1.0 / 12,
            Assert
                .Single(Problem.Prepare(series, new SweepSettings { Transforms = [Transform.Log] }).Preparation.Cycles)
                .Frequency,
            1e-12
        );
    }

    private static double[] Ringing(Func<double, double> frequency, int length, RandomStream random)
    {
        var values = random.Normals(length);
        for (var t = 2; t < length; t++)
        {
            values[t] +=
                (1.84 * double.CosPi(2 * frequency((double)t / length)) * values[t - 1]) - (0.8464 * values[t - 2]);
        }

        return values;
    }
}
