using Akka.Actor;
using Akka.TestKit;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Hosting;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using Outcome = SdeCluster.Protocol.ChainEnded.Types.Outcome;

namespace SdeCluster.Actors.Tests;

public class CoordinatorActorTests : ActorTest
{
    private static readonly Submission s_submission = new()
    {
        Id = "s",
        Settings = Settings,
        Series = [Series],
    };

    [Fact]
    public async Task A_repeated_submission_is_one_sweep_even_across_a_restart_and_a_different_one_is_refused()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor);
        var first = await sweeps.Submit(s_submission, default);
        Kill(coordinator);
        (_, sweeps) = StartCoordinator(TestActor);

        Assert.Equal(first.Submitted, (await sweeps.Submit(s_submission, default)).Submitted);
        await Assert.ThrowsAsync<RefusedException>(() =>
            sweeps.Submit(s_submission with { Settings = Settings with { Seed = 2 } }, default)
        );
    }

    [Fact]
    public async Task A_chain_that_keeps_failing_is_given_up_and_the_result_says_so()
    {
        var aggregator = ClusterNode.Found(Sys).StartAggregators(Services, shards: 1);
        foreach (var batch in Batches(0))
        {
            await aggregator.Ask(batch, Patience);
        }

        var (coordinator, sweeps) = StartCoordinator(aggregator);
        await SubmitAndPrepare(sweeps, s_submission);
        var node = CreateTestProbe();
        var attempts = new int[2];
        node.SetAutoPilot(
            new DelegateAutoPilot(
                (sender, message) =>
                {
                    var run = (RunChain)message;
                    attempts[run.Chain.Replicate]++;
                    var outcome = run.Chain.Replicate == 0 ? Outcome.Finished : Outcome.Failed;
                    sender.Tell(
                        new ChainEnded
                        {
                            Node = "n",
                            Outcome = outcome,
                            Error = "out of luck",
                            Progress = new() { Chain = run.Chain, Iterations = run.Iterations },
                        }
                    );
                    return AutoPilot.KeepRunning;
                }
            )
        );
        node.Send(coordinator, new NodeReport { Node = "n", Threads = 1 });

        await AwaitConditionAsync(
            async () => (await sweeps.Status("s", default)).State == SweepState.Finished,
            Patience,
            TimeSpan.FromMilliseconds(50)
        );

        var result = Json.Read<SweepResult>((await sweeps.Store.Result("s", 0, default)).Span);
        Assert.Equal([1, Setbacks.MostFailures], attempts);
        Assert.Equal(new(Model.Id.Kernel, 30, 2, "out of luck"), Assert.Single(result.Missing));
        Assert.Equal(1, result.Models[0].Chains);
        Assert.Contains("out of luck", result.Warnings[0]);
        Assert.Equal(
            [
                EventKind.SweepFinished,
                EventKind.ChainAbandoned,
                .. Enumerable.Repeat(EventKind.ChainFailed, 3),
                EventKind.SweepSubmitted,
            ],
            (await sweeps.Queries.Events(6, default)).Select(e => e.Kind)
        );
        Assert.Equal(SweepState.Running, (await sweeps.Resume("s", default, default)).State);
    }

    [Fact]
    public async Task A_result_assembled_before_an_extension_is_not_published()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor);
        await SubmitAndPrepare(sweeps, s_submission);
        coordinator.Tell(new NodeReport { Node = "n", Threads = 1 }, TestActor);
        AssembleSeries RunToTheEnd(int iterations) =>
            (AssembleSeries)FishForMessage(
                message =>
                {
                    if (message is RunChain run)
                    {
                        coordinator.Tell(
                            new ChainEnded
                            {
                                Node = "n",
                                Outcome = Outcome.Finished,
                                Progress = new() { Chain = run.Chain, Iterations = run.Iterations },
                            },
                            TestActor
                        );
                    }
                    else if (message is SummariseModel request)
                    {
                        coordinator.Tell(
                            new ModelSummarised
                            {
                                Model = request.Model,
                                Iterations = request.Iterations,
                                Replicates = { request.Replicates },
                            }
                        );
                    }

                    return message is AssembleSeries assemble && assemble.Iterations == iterations;
                },
                Patience
            );

        var early = RunToTheEnd(Settings.ChainLength);
        await sweeps.Resume("s", new Continuation(2 * Settings.ChainLength), default);
        coordinator.Tell(new NodeReport { Node = "n", Threads = 1 }, TestActor);
        var late = RunToTheEnd(2 * Settings.ChainLength);
        coordinator.Tell(
            new SeriesAssembled
            {
                Sweep = "s",
                Plan = early.Plan,
                Outcome = new() { Error = "stale" },
            }
        );
        coordinator.Tell(
            new SeriesAssembled
            {
                Sweep = "s",
                Plan = late.Plan,
                Outcome = new(),
            }
        );

        await AwaitConditionAsync(
            async () => (await sweeps.Status("s", default)).Ended is not null,
            Patience,
            TimeSpan.FromMilliseconds(50)
        );
        Assert.Equal(SweepState.Finished, (await sweeps.Status("s", default)).State);
    }

    [Fact]
    public async Task A_chain_that_starts_again_is_noted_once_and_its_progress_goes_back()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor);
        await SubmitAndPrepare(sweeps, s_submission);
        void Report(int iteration, bool samplerChanged)
        {
            var progress = new ChainProgress
            {
                Chain = Chain(0),
                Iteration = iteration,
                SamplerChanged = samplerChanged,
            };
            coordinator.Tell(new NodeReport { Node = "n", Chains = { progress } }, TestActor);
        }

        Report(30_000, samplerChanged: false);
        await Until(async () => (await sweeps.Status("s", default)).Progress > 0.3);
        Report(100, samplerChanged: true);
        Report(800, samplerChanged: true);

        await Until(async () => (await sweeps.Status("s", default)).Progress == 800.0 / (2 * Settings.ChainLength));
        var status = await sweeps.Status("s", default);
        var events = (await sweeps.Queries.Cluster(default)).Events;
        Assert.Contains("M = 30, chain 1 starts again", Assert.Single(status.Notes));
        Assert.Single(events, recent => recent.Text == $"Sweep s: {status.Notes[0]}");
    }

    [Fact]
    public async Task Progress_and_duration_do_not_fall_when_another_coordinator_takes_over()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor);
        await SubmitAndPrepare(sweeps, s_submission);
        coordinator.Tell(
            new NodeReport
            {
                Node = "n",
                Chains =
                {
                    new ChainProgress { Chain = Chain(0), Iteration = 30_000 },
                },
            },
            TestActor
        );
        await Until(async () => (await sweeps.Status("s", default)).Progress > 0);
        var before = await sweeps.Commands.Pause("s", default);

        Kill(coordinator);
        (_, sweeps) = StartCoordinator(TestActor);

        var after = await sweeps.Status("s", default);
        Assert.Equal((0.375, before.Seconds), (after.Progress, after.Seconds));
    }
}
