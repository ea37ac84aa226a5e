using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Summaries;

public class ResultTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Preset = Preset.Paper,
        Bases = [10],
        MaxSegments = 1,
    };
    private static readonly double[] s_series = Repository.ReferenceSeries("ar2-500");

    [Theory]
    [InlineData(new[] { 0.0, 10, 11, 12 }, 40, 20, 0.4)]
    [InlineData(new[] { 0.0, 1, 1, -6 }, 20, 20, 0)]
    [InlineData(new[] { 0.1, 0.2, 0.3, 0.4 }, 40, 10, 0.01)]
    public void Selection_takes_the_maximum_and_the_elbow_with_ties_to_the_smaller(
        double[] evidence,
        int optimal,
        int penalised,
        double slope
    )
    {
        var selection = new ModelSelection([
            .. evidence.Select(
                (value, i) =>
                    new ModelSummary
                    {
                        Kernel = Kernel.Spline,
                        Bases = 10 * (i + 1),
                        LogEvidence = value,
                        LogEvidenceError = 0,
                        MeanLogLikelihood = 0,
                    }
            ),
        ]);

        Assert.Equal((optimal, penalised), (selection.Optimal.Bases, selection.Penalised.Bases));
        Assert.Equal(slope, selection.PenaltySlope, 1e-12);
    }

    [Theory]
    [InlineData(1e200, 1, false)]
    [InlineData(1e-200, 250, true)]
    public void Scale_rate_and_sidedness_only_shift_the_log_spectrum(double factor, double rate, bool oneSided)
    {
        var plain = Sweep.Run(new(s_series), s_quick);
        var scaled = Sweep.Run(
            new([.. s_series.Select(x => factor * (x + 7))], rate),
            s_quick with
            {
                OneSided = oneSided,
            }
        );

        var (before, after) = (plain.Optimal.Segments[0], scaled.Optimal.Segments[0]);
        var shift = (2 * Math.Log(factor)) - Math.Log(rate);
        Assert.Equal(plain.Models[0].LogEvidence, scaled.Models[0].LogEvidence, 0.01);
        Cases.Close(
            before.LogPsdMean.Select((g, j) => g + shift + (oneSided && j is > 0 and < 250 ? Math.Log(2) : 0)),
            after.LogPsdMean,
            0.01
        );
        Cases.Close(before.Frequency.Select(f => f * rate), after.Frequency, 1e-9);
        Cases.Close(
            before.Peaks.Select(peak => peak.Frequency),
            after.Peaks.Select(peak => peak.Frequency / rate),
            1e-3
        );
    }

    [Fact]
    public void A_long_segment_is_reported_at_every_Fourier_frequency()
    {
        var process = new Autoregression([0.9, -0.8], NoiseSd: 3);
        var segment = Sweep
            .Run(new(process.Simulate(20_001, new(1))), s_quick with { Bases = [30], Iterations = 200 })
            .Optimal.Segments[0];

        Assert.Equal(10_001, segment.Frequency.Count);
        Cases.Close(segment.Frequency.Select(process.LogPsd), segment.LogPsdMean, 0.25);
    }

    [Fact]
    public void A_well_behaved_run_has_no_warnings() =>
        Assert.Empty(Sweep.Run(new(s_series), s_quick with { Bases = [10, 20, 30] }).Warnings);

    [Fact]
    public void Short_chains_are_not_converged() =>
        AssertWarns("has not converged", s_series, s_quick with { Iterations = 100 });

    [Fact]
    public void A_range_that_ends_too_soon_is_still_rising() =>
        AssertWarns("still rising", s_series, s_quick with { Bases = [2, 3, 4] });

    [Fact]
    public void A_trend_about_a_constant_mean_gets_advice_that_removes_the_warning()
    {
        double[] trending = [.. s_series.Select((x, t) => x + (0.05 * t))];
        AssertWarns("SweepSettings.Mean = MeanChoice.Auto", trending, s_quick);
        Assert.Empty(Sweep.Run(new(trending), s_quick with { Mean = MeanChoice.Auto }).Warnings);
    }

    [Fact]
    public void A_burst_that_needs_two_cuts_is_found()
    {
        double[] series = [.. new RandomStream(3).Normals(900).Select((x, t) => t is >= 400 and < 460 ? 4 * x : x)];
        var cuts = Sweep
            .Run(
                new(series),
                new()
                {
                    Preset = Preset.Paper,
                    Bases = [10],
                    Iterations = 1000,
                }
            )
            .Optimal.ChangePoints;
        Cases.Close([400, 460], cuts.Select(cut => (double)cut.Index), 12);
    }

    private static void AssertWarns(string words, double[] series, SweepSettings settings) =>
        Assert.Contains(Sweep.Run(new(series), settings).Warnings, warning =>
            warning.Contains(words, StringComparison.Ordinal)
        );
}
