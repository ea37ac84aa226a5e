using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Summaries;

public class LineTests
{
    private const int Length = 1000;

    private static readonly SweepSettings s_quick = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Arma],
        Bases = [8],
        Lines = LineChoice.Auto,
        PeakMethod = PeakMethod.Local,
        Chains = 1,
        Iterations = 400,
        MaxSegments = 1,
    };

    [Theory]
    [InlineData(PeakMethod.Local)]
    [InlineData(PeakMethod.Paper)]
    public void A_line_between_two_Fourier_frequencies_counts_in_full_and_in_the_users_units(PeakMethod method)
    {
        const double Rate = 200;
        const double Frequency = 0.1005;
        double[] series =
        [
            .. new RandomStream(2)
                .Normals(Length)
                .Select((e, t) => 70 + (30 * double.CosPi(2 * Frequency * t)) + (10 * e)),
        ];
        var settings = s_quick with { PeakMethod = method, Bands = [new("line", 20, 21), new("rest", 50, 100)] };

        var fit = Sweep.Run(new TimeSeries(series, Rate), settings).Shown;

        var segment = fit.Segments[0];
        var line = Assert.Single(segment.Lines);
        var cramerRao = Rate * Math.Sqrt(6 * 100 / (Math.PI * Math.PI * 900 * Math.Pow(Length, 3)));
        Assert.Equal(Frequency * Rate, line.Frequency, 3 * cramerRao);
        Assert.Equal(2 * 1.96 * cramerRao, line.FrequencyUpper - line.FrequencyLower, cramerRao);
        Assert.InRange(1 / (Frequency * Rate), line.PeriodLower, line.PeriodUpper);
        Assert.Equal(30, line.Amplitude, 1.5);
        Assert.Equal((true, line.Frequency), (segment.Peaks[0].IsLine, segment.Peaks[0].Frequency));
        Assert.Equal(Math.Log(900.0 * Length / 4 / 100), segment.Peaks[0].Height.Value, 0.25);
        Assert.Equal(451, segment.Bands[0].Power, 40.0);
        Assert.Equal(50, segment.Bands[1].Power, 8.0);
        Assert.Equal(550, Variance(segment.LogPsdMean, Rate), 45.0);
        Assert.Equal(550, Variance(fit.TimeVarying.LogPsdMean[0], Rate), 45.0);
        Assert.Equal(100, Variance(segment.BackgroundLogPsd, Rate), 12.0);
    }

    [Fact]
    public void A_very_clean_line_keeps_an_interval_and_a_slow_one_is_neither_level_nor_walk()
    {
        double[] series =
        [
            .. new RandomStream(3).Normals(Length).Select((e, t) => 5 + double.SinPi(2 * 0.0035 * t) + (1e-4 * e)),
        ];

        var result = Sweep.Run(new TimeSeries(series), s_quick);

        var segment = result.Shown.Segments[0];
        var line = Assert.Single(segment.Lines);
        Assert.InRange(line.FrequencyUpper - line.FrequencyLower, 5e-9, 2e-8);
        Assert.InRange(series.Average(), 5.05, 5.15);
        Assert.Equal(5, segment.Level.Value, 2e-5);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("trend", StringComparison.Ordinal));
    }

    [Fact]
    public void Noise_has_no_lines() =>
        Cases.Check(4, random =>
            Assert.Empty(Sweep.Run(new TimeSeries(random.Normals(200)), s_quick).Shown.Segments[0].Lines)
        );

    private static double Variance(IReadOnlyList<double> logPsd, double rate) =>
        rate * (logPsd.Sum(Math.Exp) - (0.5 * (Math.Exp(logPsd[0]) + Math.Exp(logPsd[^1])))) / (logPsd.Count - 1);
}
