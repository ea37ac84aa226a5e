using Akka.Actor;
using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol;

namespace SdeCluster.Actors.Tests;

public class AggregatorActorTests : ActorTest
{
    private static readonly SummariseModel s_summarise = new()
    {
        Model = Model,
        Iterations = Settings.Iterations,
        Replicates = { 0, 1 },
    };

    [Fact]
    public void Order_repeats_and_restarts_do_not_change_the_summary()
    {
        var aggregator = Start();
        foreach (var (i, batch) in Batches(1).Concat(Batches(0)).Index())
        {
            Assert.Equal(batch.To, Send(aggregator, batch));
            if (i % 2 == 1)
            {
                Kill(aggregator);
                aggregator = Start();
            }

            Assert.Equal(batch.To, Send(aggregator, batch));
        }

        Kill(aggregator);
        aggregator = Start();
        aggregator.Tell(s_summarise);
        var summary = ExpectMsg<ModelSummarised>(Patience);
        Kill(aggregator);
        Start().Tell(s_summarise);

        Assert.Equal(
            Sweep.Run(Series, Settings).Models[0] with
            {
                Probability = 0,
            },
            Json.Read<ModelSummary>(summary.SummaryJson)
        );
        Assert.Equal(summary, ExpectMsg<ModelSummarised>(Patience));
    }

    [Fact]
    public void A_batch_after_a_gap_is_not_stored_and_an_incomplete_chain_is_not_summarised()
    {
        var (aggregator, batches) = (Start(), Batches(0));

        Assert.Equal(Settings.BurnIn, Send(aggregator, batches[1]));
        batches.ForEach(batch => Send(aggregator, batch));
        aggregator.Tell(s_summarise);

        Assert.Equal([1], ExpectMsg<DrawsLacking>(Patience).Replicates);
    }

    private IActorRef Start() => Sys.ActorOf(Props.Create(() => new AggregatorActor(Model.Text, Services)));

    private int Send(IActorRef aggregator, DrawsMade batch)
    {
        aggregator.Tell(batch);
        return ExpectMsg<DrawsStored>(Patience).Received;
    }
}
