using Akka.Actor;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Hosting;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Actors.Tests;

public class PreparingTests : ActorTest
{
    private static readonly Submission s_submission = new()
    {
        Id = "p",
        Settings = Settings,
        Series = [Series],
    };

    [Fact]
    public async Task Another_node_reads_the_very_problem_that_was_prepared_and_a_restart_does_not_prepare_again()
    {
        var random = new RandomStream(1);
        double[] values =
        [
            .. Enumerable
                .Range(0, 600)
                .Select(_ => random.Normal())
                .Select(
                    (x, t) =>
                        t > 150 && t % 13 == 5 ? double.NaN
                        : t < 250 ? x
                        : 5 * x
                ),
        ];
        values[100] = 90;
        var submission = s_submission with
        {
            Settings = new() { Changes = ChangeMethod.Robust },
            Series = [new(values)],
        };
        var aggregators = ClusterNode.Found(Sys).StartAggregators(Services, shards: 1);
        var (coordinator, sweeps) = StartCoordinator(aggregators, reallyPrepares: true);
        await SubmitAndPrepare(sweeps, submission);
        Kill(coordinator);

        (coordinator, _) = StartCoordinator(TestActor, reallyPrepares: true);
        coordinator.Tell(new NodeReport { Node = "n", Threads = 1 }, TestActor);
        var run = ExpectMsg<RunChain>(Patience);
        var stored = (await new ProblemStore(Services.Blobs).Get(run.Chain.Model)).Problem;

        var direct = Problem.Prepare(submission.Series[0], submission.Settings);
        Assert.Equal(100, Assert.Single(stored.Prepared.Outliers).Sample);
        Assert.InRange(Assert.Single(stored.Partitions.FixedCuts), 240, 260);
        Assert.NotEqual(stored.Standardised, stored.Samples);
        Assert.Equal(direct.Samples, stored.Samples);
        Assert.Equal(Json.Write(direct.Preparation), Json.Write(stored.Preparation));
    }

    [Fact]
    public async Task No_chain_runs_while_its_series_is_prepared_and_the_status_says_how_far_that_is()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor, reallyPrepares: true);
        var node = CreateTestProbe();
        await sweeps.Submit(s_submission, default);
        ExpectMsg<PrepareSeries>(Patience);

        node.Send(coordinator, new NodeReport { Node = "n", Threads = 1 });
        coordinator.Tell(
            new PreparingReport
            {
                Sweep = "p",
                Node = "m",
                Step = (int)PreparingStep.FillingGaps,
            }
        );
        var status = await sweeps.Status("p", default);
        Assert.Equal([new PreparingStatus(1, PreparingStep.FillingGaps, "m")], status.Preparing);
        Assert.Equal((0, 0), (status.Prepared, status.Chains.Running));

        coordinator.Tell(Prepared("first"));
        coordinator.Tell(Prepared("stale"));
        await Until(async () => (await sweeps.Status("p", default)).Prepared == 1);
        node.Send(coordinator, new NodeReport { Node = "n", Threads = 1 });
        Assert.Equal("first", node.ExpectMsg<RunChain>(Patience).Chain.Model.Problem);
    }

    [Fact]
    public async Task A_pause_and_a_deletion_stop_it_and_a_resume_starts_it_again()
    {
        var (_, sweeps) = StartCoordinator(TestActor, reallyPrepares: true);
        await sweeps.Submit(s_submission, default);

        await sweeps.Commands.Pause("p", default);
        FishForMessage(message => message is StopPreparing, Patience);
        await sweeps.Resume("p", default, default);
        ExpectMsg<PrepareSeries>(Patience);
        await sweeps.Commands.Delete("p", default);
        FishForMessage(message => message is StopPreparing, Patience);
    }

    [Fact]
    public async Task A_series_that_keeps_losing_its_node_fails_with_the_cause_and_a_resume_tries_again()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor, reallyPrepares: true);
        await sweeps.Submit(s_submission, default);
        ExpectMsg<PrepareSeries>(Patience);

        for (var life = 0; life <= Setbacks.MostLosses; life++)
        {
            coordinator.Tell(new PreparingReport { Sweep = "p", Node = $"node-{life}" });
        }

        await Until(async () => (await sweeps.Status("p", default)).State == SweepState.Failed);
        Assert.Contains("may need more memory", (await sweeps.Status("p", default)).Series[0].Error);
        FishForMessage(message => message is StopPreparing, Patience);
        await sweeps.Resume("p", default, default);
        ExpectMsg<PrepareSeries>(Patience);
    }

    private static PreparingEnded Prepared(string problem) =>
        new()
        {
            Sweep = "p",
            Outcome = new() { Count = 1, Problem = problem },
        };
}
