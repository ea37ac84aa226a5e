using SdeCluster.Inference.Evidence;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Tests.Sampling;

[Trait("Category", "Slow")]
public class SegmentModelTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_model_that_the_moves_have_never_met_matches_an_enumeration(bool canScan)
    {
        const int Iterations = 400_000;
        var random = new RandomStream(5);
        var prior = new PartitionPrior(length: 46, maxSegments: 4, minSegment: 10);
        double[] series = [.. random.Normals(prior.Length).Select((x, t) => t is >= 15 and < 29 ? 1.8 * x : x)];
        var model = new WhiteNoiseModel(series, canScan);
        var truth = new Enumeration(prior, model.LogEvidence);

        var draws = Enumeration.Sample(model, prior, series, random, Iterations);
        var estimate = new PartitionEvidence(model, prior, random).Estimate([
            [.. draws.Where(draw => draw.Iteration % 20 == 0)],
        ]);

        Assert.InRange(truth.DistanceFrom(draws), 0, 0.04);
        Assert.All(Enumerable.Range(1, 4), count =>
            Assert.InRange(draws.Count(draw => draw.Segments == count), Iterations / 100, Iterations)
        );
        Assert.Equal(truth.LogEvidence, estimate.LogEvidence, 0.03);
    }
}
