using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Sweeps;

public class InputTests
{
    [Theory]
    [InlineData("30", new[] { 30 })]
    [InlineData("10..13", new[] { 10, 11, 12, 13 })]
    [InlineData("10..22:5", new[] { 10, 15, 20 })]
    [InlineData("49, 10,24,10", new[] { 10, 24, 49 })]
    public void Bases_are_read_and_written_back(string text, int[] expected)
    {
        Assert.Equal(expected, BasesSyntax.Parse(text));
        Assert.Equal(expected, BasesSyntax.Parse(BasesSyntax.Format(expected)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("70..10")]
    [InlineData("10..70:0")]
    [InlineData("0")]
    [InlineData("10-70")]
    [InlineData("1..2000000000")]
    public void Bad_bases_are_refused(string text) =>
        Assert.Contains(
            "SweepSettings.Bases",
            Assert.Throws<InvalidInputException>(() => BasesSyntax.Parse(text)).Message
        );

    [Fact]
    public void Transforms_apply_in_order_and_diff_drops_the_first_time()
    {
        var series = Transforms.Apply(new([1, 16, 256]) { Times = ["a", "b", "c"] }, [Transform.Root4, Transform.Diff]);

        Assert.Equal([1, 2], series.Values);
        Assert.Equal(["b", "c"], series.Times);
        Cases.Close([-1, 2, -1], Transforms.Detrend([4, 17, 24]), 1e-12);
    }

    [Theory]
    [InlineData(Transform.Diff)]
    [InlineData(Transform.Detrend)]
    public void A_line_is_constant_after_its_trend_is_removed_whatever_the_rounding(Transform transform)
    {
        var line = new TimeSeries([.. Enumerable.Range(0, 200).Select(t => 1000 + (0.1 * t))]);
        Assert.Contains(
            "constant after",
            Assert
                .Throws<InvalidInputException>(() => Problem.Prepare(line, new() { Transforms = [transform] }))
                .Message
        );
    }
}
