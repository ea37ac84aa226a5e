using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Tests.Sweeps;

public class RoundingTests
{
    private static readonly SweepSettings s_withLines = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Arma],
        Lines = LineChoice.Auto,
        Chains = 2,
        Iterations = 300,
    };

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.01, 273.15)]
    [InlineData(1.0 / 32768, 0)]
    public void A_clean_rounded_wave_is_dithered_within_its_step(double step, double offset)
    {
        var series = new TimeSeries([
            .. Enumerable.Range(0, 500).Select(t => offset + (step * Math.Round(40 * double.SinPi(t / 8.5)))),
        ]);

        Assert.Equal(step, Problem.Prepare(series, s_withLines).DitheredStep.Value, 1e-6 * step);
        Assert.Null(Problem.Prepare(series, new() { Preset = Preset.Paper, Kernels = [Kernel.Spline] }).DitheredStep);
    }

    [Theory]
    [InlineData("rounded noise")]
    [InlineData("noisy wave")]
    [InlineData("rare counts")]
    [InlineData("square wave")]
    [InlineData("unrounded wave")]
    public void Other_series_are_left_as_they_are(string shape)
    {
        var noise = new RandomStream(1).Normals(500);
        double[] values =
        [
            .. noise.Select(
                (e, t) =>
                    shape switch
                    {
                        "rounded noise" => Math.Round(3 * e),
                        "noisy wave" => Math.Round((40 * double.SinPi(t / 8.5)) + (0.3 * e)),
                        "rare counts" => e > 2.3 ? 1 : 0,
                        "square wave" => t / 7 % 2,
                        _ => Math.Sin(0.7 * t),
                    }
            ),
        ];

        Assert.Null(Problem.Prepare(new(values), s_withLines).DitheredStep);
    }

    [Fact]
    public void The_harmonics_of_the_rounding_are_not_listed_as_lines()
    {
        double[] values =
        [
            .. Enumerable
                .Range(0, 600)
                .Select(t => Math.Round((8 * double.SinPi(t / 6.5)) + (5 * double.SinPi(t / 10.0)))),
        ];

        var result = Sweep.Run(new(values), s_withLines with { MaxSegments = 1 });

        Assert.Equal([13.0, 20.0], result.Shown.Segments[0].Lines.Select(line => Math.Round(line.Period, 1)));
        Assert.Contains(result.Warnings, warning => warning.Contains("rounded to steps of 1,"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void One_slipped_digit_in_a_clean_rounded_wave_is_no_change()
    {
        double[] values =
        [
            .. Enumerable.Range(0, 400).Select(t => Math.Round(9 * double.SinPi(t / 6.5)) + (t == 180 ? 1 : 0)),
        ];

        Assert.Single(Sweep.Run(new(values), s_withLines).Optimal.Segments);
    }
}
