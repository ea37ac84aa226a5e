using Akka.Actor;
using SdeCluster.Protocol;

namespace SdeCluster.Actors.Tests;

public class TimeLimitTests : ActorTest
{
    private static readonly Submission s_submission = new()
    {
        Id = "t",
        Settings = Settings with { Chains = 1, Bases = [4, 6, 8] },
        Series = [Series, Series],
    };

    private static PreparingEnded Prepared(int series) =>
        new()
        {
            Sweep = "t",
            Outcome = new SeriesPrepared
            {
                First = series,
                Count = 1,
                Problem = "p",
            },
        };

    [Fact]
    public async Task Each_series_gets_one_model_before_any_gets_a_second()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor, reallyPrepares: true);
        var node = CreateTestProbe();
        await sweeps.Submit(s_submission, default);
        await sweeps.Resume("t", new Continuation(TimeLimit: 600), default);
        coordinator.Tell(Prepared(0));
        FishForMessage(message => message is PrepareSeries { First: 1 }, Patience);
        coordinator.Tell(Prepared(1));
        await Until(async () => (await sweeps.Status("t", default)).Prepared == 2);

        node.Send(coordinator, new NodeReport { Node = "n", Threads = 1 });

        Assert.Equal([0, 1], node.ReceiveN(2, Patience).Select(run => ((RunChain)run).Chain.Model.Series));
    }

    [Fact]
    public async Task A_pause_keeps_what_is_left_of_the_limit()
    {
        var (_, sweeps) = StartCoordinator(TestActor, reallyPrepares: true);
        await sweeps.Submit(s_submission, default);
        await sweeps.Resume("t", new Continuation(TimeLimit: 600), default);
        await sweeps.Commands.Pause("t", default);
        FishForMessage(message => message is StopPreparing, Patience);

        await sweeps.Resume("t", default, default);

        Assert.InRange(ExpectMsg<PrepareSeries>(Patience).SecondsLeft, 500, 600);
    }
}
