using Akka.Actor;
using Akka.TestKit;
using SdeCluster.ChainNode;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using Outcome = SdeCluster.Protocol.ChainEnded.Types.Outcome;

namespace SdeCluster.Actors.Tests;

public class ChainActorTests : ActorTest
{
    [Fact]
    public void Without_acknowledgements_it_waits_resends_and_saves_no_checkpoint_past_its_draws()
    {
        var (chain, aggregator) = Start(TimeSpan.FromHours(1));
        var sent = new HashSet<int>();
        while (sent.Add(aggregator.ExpectMsg<DrawsMade>(Patience).From) || sent.Count < ChainActor.Window) { }

        Assert.Equal(sent.Order(), Batches(0).Take(ChainActor.Window).Select(batch => batch.From));

        chain.Tell(new StopChain { Chain = Chain(0) });
        Assert.Equal(0, Ended().Progress.Checkpointed);
    }

    [Fact]
    public void A_stopped_chain_continues_from_its_checkpoint_with_the_same_draws()
    {
        var (stopped, received) = RunThenStop();
        var (_, aggregator) = Start(TimeSpan.FromMilliseconds(1));
        received.AddRange(Acknowledge(aggregator, stopped.Checkpointed, Settings.ChainLength));
        var ended = Ended();

        Assert.Equal((Outcome.Finished, stopped.Checkpointed), (ended.Outcome, ended.Progress.StartedFrom));
        Assert.Equal(
            Batches(0).SelectMany(batch => batch.Draws.LogPosteriors),
            received.SelectMany(batch => batch.Draws.LogPosteriors)
        );
    }

    [Fact]
    public void It_starts_over_when_the_aggregator_lacks_the_draws_before_its_checkpoint()
    {
        RunThenStop();
        var (_, aggregator) = Start(TimeSpan.FromHours(1));

        var received = Acknowledge(aggregator, Settings.BurnIn.Value, Settings.ChainLength);

        Assert.Equal(Batches(0), received);
        Assert.Equal(Outcome.Finished, Ended().Outcome);
    }

    [Fact]
    public void It_starts_over_when_the_aggregator_loses_draws_that_it_had_acknowledged()
    {
        var (_, aggregator) = Start(TimeSpan.FromHours(1));
        var first = aggregator.ExpectMsg<DrawsMade>(Patience);
        aggregator.Reply(new DrawsStored { Received = first.To });
        aggregator.FishForMessage<DrawsMade>(batch => batch.From == first.To, Patience);

        aggregator.Reply(new DrawsStored { Received = first.From });

        Assert.Equal(first, aggregator.FishForMessage<DrawsMade>(batch => batch.From == first.From, Patience));
    }

    [Fact]
    public void An_error_is_reported_with_its_cause()
    {
        var key = new ChainKey
        {
            Model = new() { Sweep = "absent", Bases = 5 },
        };
        Sys.ActorOf(Props.Create(() => new ChainActor(key.Text, Services, TestActor, Patience)))
            .Tell(new RunChain { Chain = key, Iterations = 100 });

        var ended = Ended();

        Assert.Equal(Outcome.Failed, ended.Outcome);
        Assert.Contains("problem-absent", ended.Error);
    }

    private static List<DrawsMade> Acknowledge(TestProbe aggregator, int received, int until)
    {
        var batches = new List<DrawsMade>();
        while (received < until)
        {
            var batch = aggregator.ExpectMsg<DrawsMade>(Patience);
            if (batch.From == received)
            {
                batches.Add(batch);
                received = batch.To;
            }

            aggregator.Reply(new DrawsStored { Received = received });
        }

        return batches;
    }

    // The window keeps the chain from finishing before the request to stop reaches it.
    private (ChainProgress Stopped, List<DrawsMade> Received) RunThenStop()
    {
        var (chain, aggregator) = Start(TimeSpan.FromHours(1));
        var first = aggregator.ExpectMsg<DrawsMade>(Patience);
        chain.Tell(new StopChain { Chain = Chain(0) });
        aggregator.SetAutoPilot(
            new DelegateAutoPilot(
                (sender, message) =>
                {
                    sender.Tell(new DrawsStored { Received = ((DrawsMade)message).To });
                    return AutoPilot.KeepRunning;
                }
            )
        );
        aggregator.Reply(new DrawsStored { Received = first.To });
        var ended = Ended();
        Kill(chain);

        Assert.Equal(Outcome.Stopped, ended.Outcome);
        Assert.InRange(ended.Progress.Checkpointed, first.To, Settings.ChainLength - 1);
        return (
            ended.Progress,
            [
                .. aggregator
                    .ReceiveWhile(TimeSpan.FromSeconds(5), TimeSpan.FromMilliseconds(200), message =>
                        (DrawsMade)message
                    )
                    .Prepend(first)
                    .DistinctBy(batch => batch.From),
            ]
        );
    }

    private (IActorRef Chain, TestProbe Aggregator) Start(TimeSpan checkpointInterval)
    {
        var aggregator = CreateTestProbe();
        var chain = Sys.ActorOf(
            Props.Create(() => new ChainActor(Chain(0).Text, Services, aggregator, checkpointInterval))
        );
        chain.Tell(new RunChain { Chain = Chain(0), Iterations = Settings.ChainLength });
        return (chain, aggregator);
    }

    private ChainEnded Ended() => (ChainEnded)FishForMessage(message => message is ChainEnded, Patience);
}
