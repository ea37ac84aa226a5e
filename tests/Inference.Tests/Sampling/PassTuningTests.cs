using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Tests.Changes;

namespace SdeCluster.Inference.Tests.Sampling;

public class PassTuningTests
{
    [Fact]
    public void Batch_means_give_the_autocorrelation_time_of_an_autoregression()
    {
        var means = new BatchMeans();
        foreach (var value in NoisySeries.Ar([0.8], 400_000, new RandomStream(1).Normal))
        {
            means.Add(1e6 + value, batch: 400);
        }

        Assert.Equal((1 + 0.8) / (1 - 0.8), means.Finish(batch: 400), 1.2);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.995, 8)]
    public void Passes_go_to_a_segment_that_moves_slowly(double correlation, int passes)
    {
        var random = new RandomStream(2);
        var tuning = new PassTuning(usualPasses: 2);
        foreach (var (iteration, value) in NoisySeries.Ar([correlation], 2048, random.Normal).Index())
        {
            tuning = new PassTuning(usualPasses: 2) { State = tuning.State };
            tuning.Note(iteration, logLikelihood: value, logPosterior: random.Normal());
        }

        Assert.Equal(passes, tuning.Passes);
    }
}
