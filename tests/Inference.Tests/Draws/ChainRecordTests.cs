using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Draws;

public class ChainRecordTests
{
    private static readonly Problem s_problem = Problem.Prepare(
        new(Repository.ReferenceSeries("regimes-190")),
        new()
        {
            Iterations = 900,
            BurnIn = 100,
            KeptDraws = 400,
        }
    );

    private static readonly Schedule s_schedule = Schedule.Of(s_problem.Settings, s_problem.Settings.ChainLength);

    [Fact]
    public void Repeated_overlapping_and_early_batches_count_each_iteration_once()
    {
        var (whole, pieces) = (new ChainRecord(s_schedule), new ChainRecord(s_schedule));
        whole.Append(Assert.Single(Batches(900, s_schedule)), s_schedule);
        List<DrawBatch> first = Batches(130, s_schedule),
            second = Batches(77, s_schedule);

        foreach (var batch in first.Skip(3).Concat(first.Take(3)).Concat(first.Take(2)).Concat(second))
        {
            pieces.Append(batch, s_schedule);
        }

        Assert.Equal(800, pieces.Tally.Total);
        Assert.Equal(whole.Tally.Entries, pieces.Tally.Entries);
        Assert.Equal(
            whole.Draws.Select(draw => (draw.Iteration, draw.LogPosterior)),
            pieces.Draws.Select(draw => (draw.Iteration, draw.LogPosterior))
        );
    }

    [Fact]
    public void A_longer_run_keeps_no_more_draws_and_only_ones_that_the_shorter_kept() => Cases.Check(200, random =>
        {
            int burnIn = random.Below(500),
                iterations = burnIn + 20 + random.Below(5000),
                most = 100 + random.Below(900);
            Schedule shorter = Schedule.Keeping(most, iterations, burnIn),
                longer = Schedule.Keeping(most, iterations + random.Below(20_000), burnIn);

            Assert.InRange(
                Enumerable.Range(0, longer.Iterations).Count(longer.Keeps),
                Math.Min(most / 2, iterations - burnIn),
                most
            );
            Assert.All(Enumerable.Range(0, iterations).Where(longer.Keeps), iteration =>
                Assert.True(shorter.Keeps(iteration))
            );
        });

    private static List<DrawBatch> Batches(int length, Schedule schedule)
    {
        var chain = new Chain(new ModelSet(s_problem)[new(Kernel.Spline, 8)].CreateSampler(0), schedule);
        var batches = new List<DrawBatch>();
        while (!chain.Finished)
        {
            chain.Advance(length);
            batches.Add(chain.TakeBatch());
        }

        return [.. batches.OfType<DrawBatch>()];
    }
}
