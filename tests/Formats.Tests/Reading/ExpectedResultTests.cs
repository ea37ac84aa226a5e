using SdeCluster.Inference;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>The rows of Data/expected.tsv that say what a default run finds.</summary>
public class ExpectedResultTests
{
    [Fact]
    public void Slow_lines_are_told_apart()
    {
        var result = Sweep.Run(DataFile.Read("two_slow_lines.txt").Series);

        var lines = Assert.Single(result.Shown.Segments).Lines!.Where(line => line.Probability > 0.5);
        Assert.Equal([400, 95, 22], lines.Select(line => 1 / line.Frequency).OrderDescending(), (period, found) =>
            Math.Abs((found / period) - 1) < 0.03
        );
    }

    [Fact]
    public void A_step_in_the_level_is_a_change_and_no_trend()
    {
        var result = Sweep.Run(DataFile.Read("mean_shift.txt").Series);

        var change = Assert.Single(result.Shown.ChangePoints);
        Assert.InRange(120, change.Lower, change.Upper);
        Assert.Contains(ChangeKind.Level, change.Changed!);
        Assert.Equal([400, 350], result.Shown.Segments.Select(segment => segment.Level!.Value), (level, found) =>
            Math.Abs(found - level) < 5
        );
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("trend"));
    }
}
