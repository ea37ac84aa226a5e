using MathNet.Numerics.LinearRegression;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Tests.Changes;

namespace SdeCluster.Inference.Tests.Summaries;

public class MeanResultTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Kernels = [Kernel.Arma],
        Bases = [10],
        Chains = 1,
        Iterations = 400,
    };

    [Fact]
    public void In_white_noise_the_slope_the_step_and_the_effects_are_those_of_least_squares()
    {
        const int Length = 400;
        var random = new RandomStream(3);
        double[] heat = [.. random.Normals(Length).Select(x => 20 + (5 * x))];
        double[] holiday = [.. Enumerable.Range(0, Length).Select(_ => random.Below(15) == 0 ? 1.0 : 0)];
        double[][] rows =
        [
            .. Enumerable.Range(0, Length).Select(t => new[] { 1, t, t < 250 ? 0 : 1, heat[t], holiday[t] }),
        ];
        double[] values = [.. rows.Select(row => Blas.Dot(row, [100, 0.05, 9, -0.7, 12]) + random.Normal())];
        var series = new TimeSeries(values) { Regressors = [new("heat", heat), new("holiday", holiday)] };
        var expected = MultipleRegression.QR(rows, values);

        var result = Sweep.Run(series, s_quick);

        var (ofHeat, ofHoliday) = (result.Mean.Regressors[0], result.Mean.Regressors[1]);
        Assert.Equal(expected[3], ofHeat.Coefficient, 0.004);
        Assert.Equal(2 * 1.96 / (5 * Math.Sqrt(Length)), ofHeat.Upper - ofHeat.Lower, 0.006);
        Assert.Equal(expected[4], ofHoliday.Coefficient, 0.1);
        Assert.Equal(expected[2], Assert.Single(result.Shown.ChangePoints).Step.Value, 0.05);
        Assert.Empty(result.Events);
        Assert.Empty(result.Outliers);
        var first = result.Shown.Segments[0];
        Assert.InRange(0.05, first.SlopeLower.Value, first.SlopeUpper.Value);
        Assert.Equal(
            1,
            (first.SlopeUpper - first.SlopeLower).Value / (2 * 1.96 * Math.Sqrt(12 / Math.Pow(250, 3))),
            0.2
        );
        Assert.Equal(values[..250].Average(), first.Level.Value, 0.05);
        Cases.Close(rows.Select(row => Blas.Dot(row, expected)), Components.Of(series, result).Fitted, 0.1);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_intervals_of_slopes_cover_in_red_and_heavy_tailed_noise()
    {
        var covered = 0;
        Cases.Check(40, random =>
        {
            var slope = 0.01 * random.Normal();
            var noise = NoisySeries.Ar([0.7], 300, () => NoisySeries.Student(random));

            var segment = Sweep
                .Run(
                    new TimeSeries([.. noise.Select((x, t) => x + (slope * t))]),
                    s_quick with
                    {
                        Lines = LineChoice.None,
                        MaxSegments = 1,
                    }
                )
                .Shown.Segments[0];

            covered += segment.SlopeLower <= slope && slope <= segment.SlopeUpper ? 1 : 0;
        });

        Assert.InRange(covered, 35, 40);
    }

    [Fact]
    public void The_components_follow_a_season_that_grows_with_its_trend()
    {
        var random = new RandomStream(1);
        static double Trend(int t) => 50 * Math.Exp(t / 150.0);
        static double Season(int t) => 0.2 * Trend(t) * Math.Cos((2 * Math.PI * t / 12) + 1);
        var series = new TimeSeries(
            [
                .. Enumerable
                    .Range(0, 300)
                    .Select(t => t == 7 ? double.NaN : Trend(t) + Season(t) + (0.02 * Trend(t) * random.Normal())),
            ],
            Rate: 12
        );

        var result = Sweep.Run(series, s_quick);
        var parts = Components.Of(series, result);

        Assert.Equal((TrendShape.Smooth, 1), (result.Mean.Shape, result.Mean.NoiseGrowth));
        var line = Assert.Single(Assert.Single(result.Shown.Segments).Lines);
        Assert.Equal(
            Math.IEEERemainder(1 + (2 * Math.PI * (line.PhaseIndex.Value - 1) / 12), 2 * Math.PI),
            line.Phase.Value,
            0.05
        );
        var times = Enumerable.Range(0, 300);
        Assert.All(times, t => Assert.Equal(1, parts.Trend[t] / Trend(t), 0.02));
        Assert.All(times, t => Assert.Equal(Season(t), parts.Cycles[t], 0.015 * Trend(t)));
        Assert.InRange(
            times.Count(t =>
                parts.FittedLower[t] <= Trend(t) + Season(t) && Trend(t) + Season(t) <= parts.FittedUpper[t]
            ),
            240,
            300
        );
        Assert.Equal([7], times.Where(t => double.IsNaN(parts.Residual[t])));
    }

    // Student's t with 3 degrees of freedom has a variance of 3. With a fifth of the values three times as large as the rest, it is 2.6.
    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 2.6)]
    [Trait("Category", "Slow")]
    public void A_spectrums_band_allows_for_heavy_tails(bool isStudent, double variance)
    {
        List<double> shares = [];
        Cases.Check(30, random =>
        {
            double Draw() =>
                isStudent ? Changes.NoisySeries.Student(random) : random.Normal() * (random.Below(5) == 0 ? 3 : 1);
            var series = new TimeSeries([.. Enumerable.Range(0, 1000).Select(_ => Draw())]);

            var band = Sweep
                .Run(series, s_quick with { Lines = LineChoice.None, MaxSegments = 1, Bands = [new("all", 0, 0.5)] })
                .Shown.Segments[0]
                .Bands[0];

            shares.Add(band.Lower <= variance && variance <= band.Upper ? 1 : 0);
        });

        Assert.InRange(shares.Sum(), 27, 30);
    }

    [Theory]
    [InlineData(1e160)]
    [InlineData(1e-170)]
    public void A_power_that_no_number_holds_is_refused(double size)
    {
        var series = new TimeSeries([.. new RandomStream(1).Normals(100).Select(x => size * x)]);

        var refusal = Assert.Throws<InvalidInputException>(() =>
            Sweep.Run(series, s_quick with { Bands = [new("all", 0, 0.5)] })
        );

        Assert.Contains("another unit", refusal.Message);
    }

    [Fact]
    public void A_series_without_noise_has_its_steps_and_a_warning()
    {
        var result = Sweep.Run(
            new TimeSeries([.. Enumerable.Range(0, 120).Select(t => (Math.PI * t) + (t < 70 ? 0 : 100))]),
            s_quick
        );

        Assert.Equal(100, Assert.Single(result.Shown.ChangePoints).Step.Value, 1e-3);
        Assert.Contains(result.Warnings, warning => warning.Contains("no noise"));
    }

    [Fact]
    public void A_shortest_segment_that_binds_is_named()
    {
        var series = new TimeSeries([.. new RandomStream(1).Normals(400).Select((x, t) => t < 375 ? x : 30 * x)]);

        Assert.Contains(Sweep.Run(series, s_quick).Warnings, warning => warning.Contains("SweepSettings.MinSegment"));
        Assert.Equal(375, Assert.Single(Sweep.Run(series, s_quick with { MinSegment = 20 }).Shown.ChangePoints).Index);
    }

    [Theory]
    [InlineData("constant", "is constant")]
    [InlineData("copy", "follows from those before it")]
    [InlineData("short", "one finite or missing value for each")]
    [InlineData("paper", "MeanChoice.Auto")]
    public void A_regressor_that_cannot_be_used_is_refused(string kind, string cause)
    {
        var random = new RandomStream(1);
        var first = random.Normals(50);
        var second = kind switch
        {
            "constant" => [.. first.Select(_ => 3.0)],
            "copy" => [.. first.Select(x => 1 - (2 * x))],
            _ => random.Normals(kind == "short" ? 49 : 50),
        };
        var series = new TimeSeries(random.Normals(50)) { Regressors = [new("a", first), new("b", second)] };

        var refusal = Assert.Throws<InvalidInputException>(() =>
            Sweep.Run(series, new SweepSettings { Preset = kind == "paper" ? Preset.Paper : Preset.Default })
        );

        Assert.Contains(cause, refusal.Message);
    }
}
