using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Inference.Tests.Sampling;

namespace SdeCluster.Inference.Tests.Changes;

public class RepartitionTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void The_move_alone_matches_an_enumeration()
    {
        // No cell is wider than a segment, so every partition can be reached.
        var random = new RandomStream(5);
        var prior = new PartitionPrior(length: 46, maxSegments: 4, minSegment: 10);
        double[] series = [.. random.Normals(prior.Length).Select((x, t) => t is >= 15 and < 29 ? 1.8 * x : x)];
        var model = new WhiteNoiseModel(series, false);
        var state = new PartitionState(model, prior);
        state[0].Draw(prior.Segment([], 0), random);
        var move = new RepartitionMove(state, new CandidatePartitions(model, prior, [12, 23, 33]), random);
        var draws = new List<Draw>();
        while (draws.Count < 400_000)
        {
            for (var i = 0; i < 10; i++)
            {
                move.Try();
            }

            draws.Add(new Draw(0, 0, 0, state.Cuts.ToArray(), []));
        }

        Assert.InRange(new Enumeration(prior, model.LogEvidence).DistanceFrom(draws), 0, 0.05);
    }

    [Fact]
    public void A_chain_reaches_many_cuts_in_one_move()
    {
        var random = new RandomStream(1);
        double[] series = [.. random.Normals(900).Select((x, t) => t / 100 % 2 == 0 ? 0.3 * x : 1.4 * x)];
        var prior = new PartitionPrior(series.Length, maxSegments: 12, minSegment: 40);
        var plan = Problem
            .Prepare(
                new TimeSeries(series),
                new SweepSettings { Mean = MeanChoice.Constant, Changes = ChangeMethod.Gaussian }
            )
            .Plan;
        Cases.Close(Enumerable.Range(1, 8).Select(i => 100.0 * i), plan.Likeliest.Select(cut => (double)cut), 8);

        var model = new WhiteNoiseModel(series, false);
        var state = new PartitionState(model, prior);
        state[0].Draw(prior.Segment([], 0), random);
        var move = new RepartitionMove(state, new CandidatePartitions(model, prior, plan.Candidates), random);
        Assert.Contains(Enumerable.Range(0, 20), _ => move.Try() == true);
        Assert.InRange(state.Count, 7, 12);
    }

    [Fact]
    public void Only_the_changes_on_which_chains_differ_are_disputed()
    {
        var problem = Problem.Prepare(
            new TimeSeries(new RandomStream(1).Normals(1000)),
            new SweepSettings { Preset = Preset.Paper, Bases = [5] }
        );
        List<Draw> Chain(params int[] cuts) =>
            [.. Enumerable.Range(0, 50).Select(i => new Draw(i, 0, 0, [.. cuts.Select(cut => cut + (i % 3) - 1)], []))];
        ChangePoint At(int index) =>
            new()
            {
                Index = index,
                Lower = index,
                Upper = index,
                NearLower = index - 20,
                NearUpper = index + 20,
            };
        var shown = new Fit
        {
            SegmentCountProbability = [],
            ChangeProbability = [],
            Segments = [],
            ChangePoints = [At(200), At(500)],
        };

        var disputes = ChainDisagreement.Among(problem, [Chain(200, 500), Chain(203, 501), Chain(199, 800)], shown);
        Assert.Equal([new DisputedChange(500, null, 0, 1), new DisputedChange(800, null, 0, 1)], disputes);
        Assert.Equal([false, true], ChainDisagreement.Mark(shown, disputes).ChangePoints.Select(cut => cut.Disputed));
        Assert.Empty(ChainDisagreement.Among(problem, [Chain(200, 500), Chain(203, 501)], shown));
    }
}
