using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Tests.Summaries;

namespace SdeCluster.Inference.Tests.Peaks;

public class LocalPeakTests
{
    private static readonly double[] s_grid = CurveBand.FourierFrequencies(4096);

    [Fact]
    public void Rhythms_far_below_the_top_are_found_at_their_own_heights()
    {
        static double Bump(double v, double centre, double width) => Math.Exp(-0.5 * Math.Pow((v - centre) / width, 2));

        var peaks = Interior(v =>
            3
            + (
                Math.Pow(10, (0.9 * Bump(v, 0.04, 0.004)) + (0.35 * Bump(v, 0.08, 0.01)))
                / (Math.Pow(0.002, 1.6) + Math.Pow(v, 1.6))
            )
        );

        Cases.Close([0.04, 0.08], peaks.Select(peak => s_grid[peak.Apex]), 0.001);
        Cases.Close([0.9 * Math.Log(10), 0.35 * Math.Log(10)], peaks.Select(peak => peak.Height), 0.1);
    }

    [Fact]
    public void A_bump_that_is_no_maximum_is_found()
    {
        static double Density(double v) =>
            Math.Exp(0.5 * Math.Exp(-0.5 * Math.Pow((v - 0.1) / 0.015, 2))) / Math.Pow(v + 1e-4, 3);

        var peak = Assert.Single(Interior(Density));

        Assert.All(s_grid.Zip(s_grid.Skip(1)), pair => Assert.True(Density(pair.First) > Density(pair.Second)));
        Assert.Equal(0.1, s_grid[peak.Apex], 0.002);
        Assert.Equal(0.5, peak.Height, 0.05);
    }

    [Theory]
    [InlineData("power law")]
    [InlineData("red")]
    [InlineData("blue")]
    [InlineData("two knees")]
    [InlineData("low-passed")]
    public void A_slope_or_a_knee_is_no_peak(string shape) =>
        Assert.Empty(
            Interior(v =>
                shape switch
                {
                    "power law" => Math.Pow(v + 1e-5, -2),
                    "red" => Math.Exp(new Autoregression([0.9]).LogPsd(v)),
                    "blue" => Math.Exp(new Autoregression([-0.9]).LogPsd(v)),
                    "two knees" => Math.Exp(new Autoregression([0.999], 0.01).LogPsd(v))
                        + Math.Exp(new Autoregression([0.7]).LogPsd(v)),
                    _ => (10 + (1 / (v + 1e-4))) / (1 + Math.Pow(v / 0.2, 16)),
                }
            )
        );

    [Fact]
    public void A_mode_has_the_width_of_its_pole()
    {
        const double Radius = 0.9995;
        var segment = new SegmentPosterior(
            new Extent(0, 100_000),
            [KnownArma.Draw(KnownArma.Pair(0.1234, Radius))],
            Cycles: null,
            Level: null
        );

        var peak = Assert.Single(new LocalPeaks(segment).Of(KnownArma.Problem, [], most: 10));

        Assert.Equal(0.1234, peak.Frequency, 1e-6);
        Assert.Equal(1, peak.Width.Value / ((1 - Radius) / Math.PI), 0.01);
    }

    [Theory]
    [InlineData(new[] { 0.0 }, new double[0])]
    [InlineData(new[] { 0.9 }, new[] { 0.0 })]
    [InlineData(new[] { 2.7607, -3.8106, 2.6535, -0.9238 }, new[] { 0.11, 0.14 })]
    [Trait("Category", "Slow")]
    public void A_fit_has_the_credible_peaks_of_its_process_and_no_others(double[] coefficients, double[] expected)
    {
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Kernels = [Kernel.Spline, Kernel.Arma],
            Bases = [12],
            PeakMethod = PeakMethod.Local,
            Chains = 1,
            Iterations = 400,
            MaxSegments = 1,
        };
        var series = new TimeSeries(new Autoregression(coefficients).Simulate(1024, new RandomStream(1)));

        var peaks = Sweep.Run(series, settings).Shown.Segments[0].Peaks;

        Assert.NotEmpty(peaks);
        Cases.Close(expected, peaks.Where(peak => peak.IsCredible).Select(peak => peak.Frequency).Order(), 0.003);
    }

    private static List<Prominence> Interior(Func<double, double> density) =>
        [
            .. new Prominences(s_grid, [.. s_grid.Select(v => Math.Log(density(v)))])
                .All()
                .Where(peak => peak.Apex > 0 && peak.Apex < s_grid.Length - 1 && peak.Height > 0.1),
        ];
}
