using System.Globalization;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;

namespace SdeCluster.Inference.Tests.Changes;

/// <summary>Series with invented numbers, whose changes anyone can see.</summary>
public class PlainChangeTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Bases = [10],
        Chains = 2,
        Iterations = 300,
    };

    [Theory]
    [InlineData("step50", 0, 450)]
    [InlineData("steps-laplace", 0, 120, 210, 270, 330, 390)]
    [InlineData("steps-three-spikes", 3, 120, 210, 270, 330, 390)]
    [InlineData("gauss8", 0, 289, 593, 995, 1475, 1588, 1745, 2174, 2653)]
    [InlineData("h20", 0, 289, 593, 995, 1475)]
    [InlineData("late-step-10", 0, 190)]
    [InlineData("short-steps", 0, 120, 210, 228, 288, 318)]
    [InlineData("twenty", 0, 7, 14)]
    public void Steps_are_found_and_share_one_spectrum(string name, int outliers, params int[] steps) =>
        Assert.All([ChangeMethod.Auto, ChangeMethod.Robust], method =>
        {
            var problem = Problem.Prepare(Read(name), new SweepSettings { Changes = method });

            var settled = problem.Plan.Settled;
            Cases.Close(steps.Select(step => (double)step), settled.Cuts.Select(cut => (double)cut), 1);
            Assert.All(problem.Mean.Shocks, shock => Assert.Equal(Inference.Trends.ShockKind.Step, shock.Kind));
            Assert.Empty(settled.SpectralCuts);
            Assert.InRange(
                problem.Prepared.Outliers.Count,
                outliers,
                name.Contains("spikes") ? outliers : int.MaxValue
            );
        });

    [Fact]
    public void Fifty_changes_of_power_are_found()
    {
        var settled = Problem.Prepare(Read("c50"), new SweepSettings()).Plan.Settled;

        Cases.Close(
            Enumerable.Range(1, 50).Select(i => 100.0 * i),
            settled.SpectralCuts.Select(cut => (double)cut),
            10
        );
        Assert.Equal(settled.SpectralCuts, settled.Cuts);
    }

    [Fact]
    public void A_dropout_is_an_event_and_makes_no_peak()
    {
        var result = Sweep.Run(Read("drop30"), s_quick);

        var dropout = Assert.Single(result.Events);
        Assert.Equal((301, 330), (dropout.Start, dropout.End));
        Assert.Equal(-10, dropout.Size, 0.5);
        Assert.Equal(0, result.Series.MissingValues);
        Assert.DoesNotContain(Assert.Single(result.Shown.Segments).Peaks, peak => peak.IsCredible);
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("all the same"));
    }

    [Fact]
    public void A_turn_of_the_trend_has_its_two_slopes_and_is_a_step_in_the_differences()
    {
        var result = Sweep.Run(Read("trend-turns") with { Rate = 2 }, s_quick);
        var ofDifferences = Sweep.Run(Read("trend-turns"), s_quick with { Transforms = [Transform.Diff] });

        var turn = Assert.Single(result.Shown.ChangePoints);
        Assert.InRange(115, turn.Lower, turn.Upper);
        Assert.Equal([ChangeKind.Slope], turn.Changed);
        Assert.All(result.Shown.Segments.Zip([-1, 1.6]), pair =>
            Assert.Equal(pair.Second, pair.First.Slope.Value, 0.03)
        );
        Assert.Equal(1.3, Assert.Single(ofDifferences.Shown.ChangePoints).Step.Value, 0.1);
        Assert.DoesNotContain(result.Shown.Segments.SelectMany(segment => segment.Peaks), peak => peak.IsCredible);
        Assert.DoesNotContain(ofDifferences.Shown.Segments.SelectMany(segment => segment.Peaks), peak =>
            peak.IsCredible
        );
    }

    private static TimeSeries Read(string name) =>
        new([
            .. File.ReadLines(Repository.PathOf($"tests/Inference.Tests/Changes/Series/{name}.csv"))
                .Select(line => line.Split(',')[^1])
                .Where(cell => !char.IsLetter(cell[0]))
                .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ]);
}
