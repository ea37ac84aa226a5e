using Akka.Actor;
using SdeCluster.Coordinator;
using SdeCluster.Coordinator.Services;
using SdeCluster.Inference;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;
using SdeCluster.Storage;

namespace SdeCluster.Actors.Tests;

/// <summary>Two submissions find one id free, and both store their series before either is recorded.</summary>
public class SubmissionRaceTests : ActorTest
{
    private static readonly Submission s_winner = new()
    {
        Id = "raced",
        Settings = Settings,
        Series = [Series],
    };
    private static readonly Submission s_loser = s_winner with
    {
        Series = [new TimeSeries([.. Series.Values.Reverse()])],
    };

    private readonly IActorRef _coordinator;

    public SubmissionRaceTests() =>
        (_coordinator, _) = StartCoordinator(
            Hosting.ClusterNode.Found(Sys).StartAggregators(Services, shards: 1),
            reallyPrepares: true
        );

    [Fact]
    public async Task The_winner_keeps_its_series_though_the_loser_wrote_last()
    {
        var winner = await SubmitUntilStored(s_winner, default);
        var loser = await SubmitUntilStored(s_loser, default);

        winner.Gate.Tell(Gate.Open);
        await winner.Outcome;
        loser.Gate.Tell(Gate.Open);

        await Assert.ThrowsAsync<RefusedException>(() => loser.Outcome);
        await AssertTheWinnerIsAnalysed();
        var losersInput = BlobStore.InputId("raced", 0, s_loser.Checked().Fingerprint());
        await Assert.ThrowsAsync<InvalidDataException>(() => Services.Blobs.Get(losersInput));
    }

    [Fact]
    public async Task A_submitter_that_dies_after_storing_its_series_harms_no_other()
    {
        using var death = new CancellationTokenSource();
        var winner = await SubmitUntilStored(s_winner, default);
        var loser = await SubmitUntilStored(s_loser, death.Token);

        await death.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => loser.Outcome);
        winner.Gate.Tell(Gate.Open);
        await winner.Outcome;

        await AssertTheWinnerIsAnalysed();
    }

    [Fact]
    public async Task A_submission_that_a_deletion_overtakes_stores_its_series_again()
    {
        var sweeps = new SweepService(_coordinator, Services, Process, Patience);
        var slow = await SubmitUntilStored(s_winner, default);
        await sweeps.Submit(s_winner, default);
        await sweeps.Commands.Delete("raced", default);
        await Until(async () => !(await Process.Rows.Measure(default)).ContainsKey(new("raced", 0)));

        slow.Gate.Tell(Gate.Open);
        await slow.Outcome;

        Assert.Equal(Series.Values, (await sweeps.Store.Input("raced", default)).Series[0].Values);
    }

    // Each submitter has services of its own, as on two coordinators. They share only the database.
    private async Task<(IActorRef Gate, Task<SweepStatus> Outcome)> SubmitUntilStored(
        Submission submission,
        CancellationToken cancellation
    )
    {
        var held = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var gate = Sys.ActorOf(Props.Create(() => new Gate(_coordinator, held)));
        var services = new NodeServices(Services.Compute, new BlobStore(Sys));
        var outcome = new SweepService(gate, services, Process, Patience).Submit(submission, cancellation);
        await held.Task.WaitAsync(Patience, cancellation);
        return (gate, outcome);
    }

    private async Task AssertTheWinnerIsAnalysed()
    {
        var input = await new SweepService(_coordinator, Services, Process, Patience).Store.Input("raced", default);
        Assert.Equal(Series.Values, input.Series[0].Values);

        _coordinator.Tell(new NodeReport { Node = "n", Threads = 1 }, TestActor);
        var run = ExpectMsg<RunChain>(Patience);
        var loaded = await new ProblemStore(Services.Blobs).Get(run.Chain.Model);
        Assert.Equal(Series.Values, loaded.Problem.Series.Values);
    }

    /// <summary>Lets queries through, and holds a request to record a sweep until it is opened.</summary>
    private sealed class Gate : ReceiveActor, IWithUnboundedStash
    {
        public const string Open = "open";

        public Gate(IActorRef coordinator, TaskCompletionSource held)
        {
            Receive<Query>(coordinator.Forward);
            Receive<SweepRequest>(_ =>
            {
                Stash.Stash();
                held.TrySetResult();
            });
            Receive<string>(_ =>
            {
                Become(() => ReceiveAny(coordinator.Forward));
                Stash.UnstashAll();
            });
        }

        public IStash Stash { get; set; }
    }
}
