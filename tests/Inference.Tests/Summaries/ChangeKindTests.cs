using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Summaries;

public class ChangeKindTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Spline],
        Bases = [8],
        Chains = 1,
        Iterations = 400,
        MaxSegments = 4,
    };

    [Theory]
    [InlineData(Kernel.Spline, ChangeKind.Level)]
    [InlineData(Kernel.Spline, ChangeKind.Power)]
    [InlineData(Kernel.Spline, ChangeKind.Shape)]
    [InlineData(Kernel.Arma, ChangeKind.Level)]
    [InlineData(Kernel.Arma, ChangeKind.Power)]
    [InlineData(Kernel.Arma, ChangeKind.Shape)]
    [Trait("Category", "Slow")]
    public void A_pure_change_is_given_its_one_name(Kernel kernel, ChangeKind kind)
    {
        var random = new RandomStream(1);
        var process = new Autoregression([0.5]);
        var after = kind switch
        {
            ChangeKind.Level => process.Simulate(300, random).Select(x => x + 3),
            ChangeKind.Power => process.Simulate(300, random).Select(x => 2 * x),
            _ => new Autoregression([-0.5]).Simulate(300, random),
        };

        var result = Sweep.Run(
            new TimeSeries([.. process.Simulate(300, random), .. after]),
            s_quick with
            {
                Kernels = [kernel],
            }
        );

        Assert.Equal([kind], Assert.Single(result.Shown.ChangePoints).Changed);
    }

    [Theory]
    [InlineData(Kernel.Spline, 0)]
    [InlineData(Kernel.Arma, 0.9)]
    [Trait("Category", "Slow")]
    public void The_level_is_covered_and_no_wider_than_it_must_be(Kernel kernel, double phi)
    {
        const int Length = 400;
        var settings = s_quick with { Kernels = [kernel], MaxSegments = 1, Iterations = 200 };
        var process = new Autoregression([phi], NoiseSd: 3);

        var segments = Enumerable
            .Range(0, 60)
            .Select(seed => new TimeSeries([.. process.Simulate(Length, new RandomStream(seed)).Select(x => x + 100)]))
            .Select(series => Sweep.Run(series, settings).Shown.Segments[0])
            .ToList();

        var knownWidth = 2 * 1.96 * 3 / (1 - phi) / Math.Sqrt(Length);
        Assert.InRange(segments.Count(segment => segment.LevelLower <= 100 && segment.LevelUpper >= 100), 52, 60);
        Assert.Equal(1, segments.Average(segment => segment.LevelUpper - segment.LevelLower).Value / knownWidth, 0.15);
    }

    [Fact]
    public void A_step_is_no_trend()
    {
        var result = Sweep.Run(new TimeSeries(Repository.ReferenceSeries("mean-shift-300")), s_quick);

        Assert.Equal([ChangeKind.Level], Assert.Single(result.Shown.ChangePoints).Changed);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("trend", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("trend")]
    [InlineData("walk")]
    [InlineData("trend beside a step")]
    public void What_has_been_chopped_into_steps_is_still_warned_of(string shape) => Cases.Check(10, random =>
        {
            var noise = random.Normals(600);
            double[] series =
            [
                .. noise.Select(
                    (e, t) =>
                        shape switch
                        {
                            "trend" => e + (0.01 * t),
                            "walk" => noise.Take(t + 1).Sum(),
                            _ => e + (0.03 * t) + (t is >= 200 and < 400 ? 100 : 0),
                        }
                ),
            ];
            var z = Problem.Prepare(new TimeSeries(series), s_quick).Standardised;

            // Some walks look steady even whole, and were never warned of.
            var looksSteady = shape == "walk" && TrendCheck.Finding(z, []) is null;
            Assert.Equal(looksSteady, TrendCheck.Finding(z, [200, 400]) is null);
        });
}
