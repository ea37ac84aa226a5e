using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Changes;

public class ResidualCheckTests
{
    [Fact]
    public void The_statistics_match_SciPy_and_R()
    {
        double[] values = [.. Enumerable.Range(1, 60).Select(t => Math.Pow(t * t % 17, 1.5))];
        var check = ResidualCheck.Of(values);
        Assert.Equal((0.298, 1.545), (check.Skewness, check.Kurtosis));

        // scipy.stats.skewtest and kurtosistest, and R's Box.test with 15 lags.
        Assert.Equal(1.0200148628, ResidualCheck.SkewnessScore(0.29797850943002235, 60), 1e-9);
        Assert.Equal(-6.9651770296, ResidualCheck.KurtosisScore(1.5450245081196072, 60), 1e-9);
        Assert.Equal(36.9645963079, Autocorrelations.LjungBox(Autocorrelations.Of(values, 15), 60), 1e-9);
    }

    [Fact]
    public void Gaussian_white_noise_seldom_fails()
    {
        var checks = Enumerable
            .Range(0, 600)
            .Select(seed => ResidualCheck.Of(new RandomStream(seed).Normals(40 + (2 * seed))));
        Assert.InRange(checks.Count(check => check.Failed.Count > 0), 0, 9);
    }

    [Theory]
    [InlineData(Misfit.Correlation)]
    [InlineData(Misfit.Tails)]
    [InlineData(Misfit.UnevenPower)]
    public void Each_fault_fails_its_own_check_alone(Misfit misfit)
    {
        var random = new RandomStream(3);
        double[] residuals = misfit switch
        {
            Misfit.Correlation => NoisySeries.Ar([0.2], 2000, random.Normal),
            Misfit.Tails => NoisySeries.Ar([], 2000, () => NoisySeries.Student(random)),
            _ => [.. random.Normals(2000).Select((x, t) => t / 250 % 2 == 0 ? x : 1.3 * x)],
        };
        Assert.Equal([misfit], ResidualCheck.Of(residuals).Failed);
    }

    [Theory]
    [InlineData(Kernel.Spline)]
    [InlineData(Kernel.Arma)]
    public void A_right_model_passes_with_a_strong_line_and_a_change(Kernel kernel)
    {
        var random = new RandomStream(1);
        var lined = NoisySeries.Ar([0.8], 400, random.Normal).Select((x, t) => x + (8 * Math.Sin(0.9 * t)));
        double[] values = [.. lined, .. NoisySeries.Ar([-0.6], 400, random.Normal)];
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Kernels = [kernel],
            Bases = [10],
            Lines = LineChoice.Auto,
            Chains = 1,
            Iterations = 500,
        };
        var segments = Sweep.Run(new TimeSeries(values), settings).Optimal.Segments;
        Assert.Equal(2, segments.Count);
        Assert.All(segments, segment => Assert.Empty(segment.Check!.Failed));
    }
}
