using SdeCluster.Inference.Summaries;

namespace SdeCluster.Inference.Tests.Diagnostics;

public class ConvergenceTests
{
    /// <summary>The expected figures are rhat, ess_bulk and ess_tail of R's package posterior, on the same chains.</summary>
    [Theory]
    [InlineData(0.7, 0, 400, false, 1.00488645, 330.96104, 541.27447)]
    [InlineData(-0.5, 0, 301, false, 0.99932415, 3695.01750, 1121.61267)]
    [InlineData(0.95, 1, 250, false, 1.25336650, 11.97222, 40.46249)]
    [InlineData(0.3, 0, 200, true, 1.00207951, 502.46956, 594.88126)]
    public void Matches_the_R_package(
        double memory,
        double shift,
        int length,
        bool ties,
        double rhat,
        double bulk,
        double tail
    )
    {
        long seed = 12345;
        var chains = Enumerable
            .Range(0, 4)
            .Select(c =>
            {
                double x = 0;
                return Enumerable
                    .Range(0, length)
                    .Select(_ =>
                    {
                        seed = seed * 48271 % 2147483647;
                        x = (memory * x) + (seed / 2147483647.0) - 0.5;
                        return ties ? Math.Floor(10 * x) : x + (c == 0 ? shift : 0);
                    })
                    .ToArray();
            })
            .ToList();

        var ours = Convergence.Of(chains);

        Assert.Equal(rhat, ours.Rhat, 1e-6);
        Assert.Equal(bulk, ours.EssBulk, 1e-3);
        Assert.Equal(tail, ours.EssTail, 1e-3);
    }

    [Fact]
    public void Chains_stuck_at_different_values_are_flagged_and_a_constant_has_no_figures()
    {
        double[] Constant(double value) => [.. Enumerable.Repeat(value, 100)];

        Assert.True(Convergence.Of([Constant(1), Constant(2)]).Rhat > 10);
        Assert.Equal(new(double.NaN, double.NaN, double.NaN), Convergence.Of([Constant(0.1), Constant(0.1)]));
    }
}
