using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using static SdeCluster.Formats.Tests.Examples;

namespace SdeCluster.Formats.Tests.Writing;

public sealed class FindingsTests
{
    [Theory]
    [InlineData(10.7312, 10.21, 11.33, "10.7 (10.2 to 11.3)")]
    [InlineData(24.0000123, 23.99981, 24.00022, "24.00001 (23.99981 to 24.00022)")]
    [InlineData(3.52, 2.13, 48.2, "3.5 (2.1 to 48.2)")]
    [InlineData(-0.001, -0.21, 0.2, "0.00 (-0.21 to 0.20)")]
    [InlineData(101325.4, 101100.2, 101550.9, "101325 (101100 to 101551)")]
    [InlineData(1.234e-21, 1.1e-21, 1.4e-21, "1.23e-21 (1.10e-21 to 1.40e-21)")]
    [InlineData(24, 24, 24, "24")]
    [InlineData(24, 23.999999999999996, 24.000000000000004, "24")]
    public void A_number_has_the_digits_that_its_interval_warrants(
        double value,
        double lower,
        double upper,
        string expected
    ) => Assert.Equal(expected, new Digits(value, lower, upper).WithInterval());

    [Fact]
    public void The_average_s_changes_and_cycles_come_first_and_the_models_after()
    {
        var peaked = Segment(_ => 0, peaks: [PeakAt(0), PeakAt(0.1), PeakAt(0.3, probability: 0.6)]);

        Assert.Equal(
            [
                "2 segments (probability above 0.99). Over all models, the probability of at least one change is above 0.99.",
                "  Change after sample 1000, 95% interval 998 to 1002, in level and shape; probability of a change near here above 0.99",
                "Segment 1, samples 1 to 1000: level 400.1 (398.5 to 401.7)",
                "  Peak at period 24.000000 days (23.999976 to 24.000024), or 0.041666667 cycles a day; a line of amplitude 10.00 (9.90 to 10.10)",
                "Segment 2, samples 1001 to 2000:",
                "  Peak at period 10.00 days (9.80 to 10.20), or 0.1000 cycles a day; 8 times its background, width 0.012",
                "  Peak at frequency 0, slow variation; 8 times its background, width 0.012",
                "  and 1 peak that may be noise",
                "These findings average 3 models by their evidence. Weights: ARMA 0.80, spline 0.20.",
                "Best of 3 models: ARMA with at most 20 coefficients, exact likelihood, log evidence -100.00 ± 0.05; optimal spline M = 20; penalised choice M = 10.",
                "Converged: R-hat 1.002, effective sample size 900 (bulk) and 800 (tail), over the 2 models that carry the weight.",
            ],
            Findings.Lines(Result(WithLines(24), peaked))
        );
    }

    [Theory]
    [InlineData(200, "second", 0, "998 (4.985 s) to 1002 (5.005 s)")]
    [InlineData(200, "second", 1, "998 (4.99 s) to 1002 (5.01 s)")]
    [InlineData(44100, "second", 0, "998 (0.022608 s) to 1002 (0.022698 s)")]
    [InlineData(0.001, "year", 0, "998 (997000 years) to 1002 (1001000 years)")]
    [InlineData(4, null, 0, "998 (time 249.25) to 1002 (time 250.25)")]
    public void Without_times_a_rate_gives_the_time_since_the_first_sample(
        double rate,
        string? unit,
        int differences,
        string interval
    )
    {
        var result = Result(Segment(_ => 0), Segment(_ => 0));
        result = result with
        {
            Series = result.Series with { Rate = rate, TimeUnit = unit },
            Settings = result.Settings with { Transforms = [.. Enumerable.Repeat(Transform.Diff, differences)] },
        };

        Assert.Contains($"95% interval {interval},", Findings.Lines(result).ElementAt(1));
    }

    [Theory]
    [InlineData(0.96, "(9.90 to 10.10), which drifts")]
    [InlineData(0.9, "(9.90 to 10.10)")]
    public void A_line_is_said_to_drift_only_if_that_is_credible(double probability, string ending)
    {
        var segment = WithLines(24);
        segment = segment with { Lines = [segment.Lines[0] with { DriftProbability = probability }] };

        Assert.Contains(Findings.Lines(Result(segment)), line => line.EndsWith(ending, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(256, "; optimal spline M = 10; penalised choice M = 10.")]
    [InlineData(160, "; the best spline had only a short look.")]
    public void A_lucky_first_look_is_not_called_the_optimal_spline(int iterationsOfSmallest, string ending)
    {
        var result = Result(Segment(_ => 0));
        ModelSummary[] models =
        [
            result.Models[0] with
            {
                Iterations = iterationsOfSmallest,
            },
            result.Models[1] with
            {
                Iterations = 40,
                LogEvidenceError = 3,
            },
            result.Models[2],
        ];

        Assert.Contains(Findings.Lines(result with { Models = models }), line =>
            line.EndsWith(ending, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void No_certainty_is_claimed_for_changes_that_the_chains_dispute()
    {
        var result = Result(Segment(_ => 0), Segment(_ => 1));
        result = result with
        {
            Averaged = result.Averaged with
            {
                ChangePoints = [result.Averaged.ChangePoints[0] with { NearLower = 980, NearUpper = 1020 }],
            },
            Disputed = [new DisputedChange(1001, null, 0, 1), new DisputedChange(1500, "May", 0.02, 0.9)],
        };

        Assert.Equal(
            [
                "2 segments in most draws, but the chains dispute the changes, so their number is not known.",
                "  Change after sample 1000, 95% interval 998 to 1002, in level and shape; disputed: one chain has it in 100% of its draws, and another in 0%",
                "  Perhaps a change after sample 1500 (May); disputed: one chain has it in 90% of its draws, and another in 2%",
            ],
            Findings.Lines(result).Take(3)
        );
    }

    [Theory]
    [InlineData(1, "One outlier, sample 1, was replaced by what its neighbours predict.")]
    [InlineData(7, "7 outliers were replaced by what their neighbours predict: samples 1, 2, 3, 4, 5 and 2 more.")]
    public void Outliers_are_named_or_counted(int count, string sentence)
    {
        var outliers = Enumerable.Range(1, count).Select(index => new Outlier(index, null, 9, 0, 9));
        Assert.Contains(sentence, Findings.Lines(Result(Segment(_ => 0)) with { Outliers = [.. outliers] }));
    }

    [Theory]
    [InlineData(1, 14, "and 12 more lines")]
    [InlineData(10, 33, "and 19 more lines")]
    public void Many_lines_and_segments_are_counted_not_listed(int segments, int length, string rest)
    {
        var lined = WithLines([.. Enumerable.Range(3, 20).Select(period => (double)period)]);

        var lines = Findings.Lines(Result([.. Enumerable.Repeat(lined, segments)])).ToList();

        Assert.Equal(length, lines.Count);
        Assert.Equal(segments, lines.Count(line => line.EndsWith(rest, StringComparison.Ordinal)));
    }

    [Fact]
    public void The_paper_s_model_is_read_by_its_optimal_fit_and_absent_fields_are_left_unsaid()
    {
        var doubtful = PeakAt(0.1, probability: 0.6) with { Height = null, Width = null };
        var result = Result(Segment(_ => 0));
        result = result with
        {
            Settings = Presets.Fill(new SweepSettings { Preset = Preset.Paper, Bases = [10, 20] }),
            Models = [.. result.Models.Take(2)],
            Optimal = result.Optimal with { Kernel = Kernel.Spline, Segments = [Segment(_ => 0, peaks: doubtful)] },
        };

        Assert.Equal(
            [
                "Segment 1, samples 1 to 1000:",
                "  Peak at period 10.00 days (9.80 to 10.20), or 0.1000 cycles a day; log PSD 3.00 (2.50 to 3.50); may be noise",
                "Best of 2 models: spline with M = 20 basis functions, exact likelihood, log evidence -101.00 ± 0.05; penalised choice M = 10.",
            ],
            Findings.Lines(result).Skip(1).SkipLast(1)
        );
    }
}
