using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Tests.Writing;

public class GradualFindingsTests
{
    private static readonly TimeSeries s_chirp = Chirp();
    private static readonly Lazy<SweepResult> s_result = new(() =>
        Sweep.Run(
            s_chirp,
            new()
            {
                Kernels = [Kernel.Arma],
                Bases = [4],
                Chains = 1,
                Iterations = 200,
            }
        )
    );

    [Fact]
    public void A_glide_is_told_from_what_to_what()
    {
        var lines = Findings.Found(s_result.Value).ToList();

        Assert.StartsWith("One segment: no abrupt change found", lines[0]);
        Assert.Contains(lines, line =>
            System.Text.RegularExpressions.Regex.IsMatch(
                line,
                @"Gradual change: the cycle glides from (9\.9|10\.0)\d* Hz .* to (19\.9|20\.0)\d* Hz"
            )
        );
        Assert.Equal(129, OverTimeTables.Cycles(s_result.Value.Shown).Rows.Count());
    }

    [Fact]
    public void No_change_is_not_stated_as_certain_where_the_check_fails()
    {
        var segment = s_result.Value.Averaged.Segments[0];
        var failing = segment with
        {
            GradualChanges = [],
            Check = segment.Check! with { Failed = [Misfit.UnevenBand] },
        };

        var first = Findings
            .Found(s_result.Value with { Averaged = s_result.Value.Averaged with { Segments = [failing] } })
            .First();

        Assert.Contains("there may be one that the model cannot see", first);
        Assert.DoesNotContain("probability", first);
    }

    [Fact]
    public void The_plain_spectrogram_follows_the_glide_at_the_noises_level()
    {
        var plain = Spectrogram.Of(s_chirp, isOneSided: false)!;

        foreach (var (row, index) in plain.LogPsd.Zip(plain.Index))
        {
            Assert.Equal(10 + (index / 60.0), plain.Frequency[Array.IndexOf(row, row.Max())], 1.6);
        }

        Assert.Equal(1.0 / 100, plain.LogPsd.Average(row => row[^10..].Average(Math.Exp)), 0.002);
    }

    private static TimeSeries Chirp()
    {
        var random = new RandomStream(1);
        return new(
            [
                .. Enumerable
                    .Range(0, 600)
                    .Select(t => random.Normal() + (4 * double.SinPi(2 * t * (0.1 + (t / 12_000.0))))),
            ],
            100
        )
        {
            TimeUnit = "second",
        };
    }
}
