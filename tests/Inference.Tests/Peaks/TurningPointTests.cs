using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Tests.Metrics;

namespace SdeCluster.Inference.Tests.Peaks;

public class TurningPointTests
{
    private static readonly double[] s_curve = [1, 10, 2, 9, 8.9, 9.1, 0, 4, 1, 1.5, 0.5];

    public static TheoryData<PeakRule, int[]> Rules =>
        new()
        {
            {
                new() { Delta = null },
                [1, 3, 5, 7, 9]
            },
            { new(), [1, 3, 5] },
            {
                new() { Delta = null, Window = 2 },
                [1]
            },
            {
                new() { Delta = null, Smoothing = 1 },
                [0, 2, 4, 8, 10]
            },
            {
                new() { Delta = null, Ratio = 0.3 },
                [1, 3, 5, 7]
            },
            {
                new()
                {
                    Delta = null,
                    Ratio = 0.3,
                    RatioTo = PeakReference.Neighbour,
                },
                [1, 3, 5, 7, 9]
            },
            {
                new()
                {
                    Delta = null,
                    Ratio = 0.42,
                    RatioTo = PeakReference.Neighbour,
                },
                [1, 3, 5, 7]
            },
            {
                new() { Delta = null, LogGradient = 0.1 },
                [1, 5, 7, 9]
            },
        };

    [Theory]
    [MemberData(nameof(Rules))]
    public void Each_refinement_drops_what_the_paper_says(PeakRule rule, int[] expected) =>
        Assert.Equal(expected, TurningPoints.Peaks(s_curve, rule).Select(peak => peak.Index));

    [Fact]
    public void A_flat_curve_has_no_peak_and_a_plateau_has_one()
    {
        Assert.Empty(TurningPoints.Peaks([2, 2, 2, 2], new()));
        Assert.Equal(new(0, 1, 4), Assert.Single(TurningPoints.Peaks([0, 3, 3, 3, 0], new())));
    }

    /// <summary>Rescaling a series adds a constant to its log spectrum.</summary>
    [Fact]
    public void Rescaling_changes_no_peak_under_any_rule() => Cases.Check(300, random =>
        {
            var (curve, shift) = (MetricTests.Wiggle(random), 50 * random.Normal());
            var rule = new PeakRule
            {
                Window = 1 + random.Below(5),
                Smoothing = random.Below(3),
                Delta = 6 * random.Uniform(),
                Ratio = random.Uniform(),
                RatioTo = (PeakReference)random.Below(2),
                LogGradient = 0.05 * random.Uniform(),
            };

            Assert.Equal(
                TurningPoints.Peaks(curve, rule),
                TurningPoints.Peaks([.. curve.Select(g => g + shift)], rule)
            );
        });

    [Fact]
    [Trait("Category", "Slow")]
    public void The_intervals_of_a_real_peak_hold_the_truth_and_noise_has_no_sure_peak()
    {
        var process = new Autoregression([0.9, -0.8]);
        var top = Enumerable.Range(0, 5001).Select(i => i / 10_000.0).MaxBy(process.LogPsd);
        var settings = new SweepSettings
        {
            Preset = Preset.Paper,
            Bases = [30],
            MaxSegments = 1,
            Iterations = 600,
            Chains = 1,
        };

        var peaks = Enumerable
            .Range(0, 40)
            .Select(seed => Sweep.Run(new(process.Simulate(1000, new(seed))), settings).Optimal.Segments[0].Peaks[0])
            .ToList();
        var noise = Enumerable
            .Range(0, 10)
            .SelectMany(seed =>
                Sweep.Run(new(new RandomStream(seed).Normals(1000)), settings).Optimal.Segments[0].Peaks
            )
            .ToList();

        Assert.InRange(peaks.Count(peak => peak.FrequencyLower <= top && top <= peak.FrequencyUpper), 35, 40);
        Assert.InRange(
            peaks.Count(peak => peak.LogPsdLower <= process.LogPsd(top) && process.LogPsd(top) <= peak.LogPsdUpper),
            32,
            40
        );
        Assert.All(peaks, peak =>
            Assert.True(peak.Probability > 0.99 && peak.FrequencyUpper - peak.FrequencyLower < 0.04)
        );
        Assert.InRange(noise.Count(peak => peak.Probability >= 0.95), 0, noise.Count / 10);
    }
}
