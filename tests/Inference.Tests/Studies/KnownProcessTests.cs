using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Inference.Tests.Studies;

public class KnownProcessTests
{
    [Fact]
    public void Every_sample_from_the_first_has_the_variance_that_the_spectrum_implies()
    {
        var piece = new Piece(6, [2.7607, -3.8106, 2.6535, -0.9238], NoiseSd: 2);
        var variance = Enumerable.Range(0, 4000).Average(j => Math.Exp(piece.At(0).LogPsd((j + 0.5) / 8000)));
        var series = Enumerable
            .Range(0, 20_000)
            .Select(seed => new KnownProcess("x", [piece]).Simulate(new(seed)))
            .ToList();

        Assert.All(Enumerable.Range(0, 6), t =>
            Assert.Equal(1, series.Average(one => one[t] * one[t]) / variance, 0.04)
        );
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0.9)]
    public void Pieces_are_independent_unless_they_continue(bool continuing, double correlation)
    {
        var series = Enumerable
            .Range(0, 5000)
            .Select(seed => new KnownProcess("x", [new(3, [0.9]), new(3, [0.9])], continuing).Simulate(new(seed)))
            .ToList();

        Assert.Equal(
            correlation,
            Correlation.Pearson(series.Select(one => one[2]), series.Select(one => one[3])),
            0.04
        );
    }

    [Fact]
    public void The_varying_coefficient_is_the_papers() =>
        Assert.Equal(-0.5 + (100.0 / 500), new Piece(500, [-0.5], FinalAr: [0.5]).At(99).Coefficients[0], 1e-12);
}
