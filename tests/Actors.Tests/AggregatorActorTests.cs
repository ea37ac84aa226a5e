using Akka.Actor;
using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;

namespace SdeCluster.Actors.Tests;

public class AggregatorActorTests : ActorTest
{
    private static readonly SummariseModel s_summarise = new()
    {
        Model = Model,
        Iterations = Settings.ChainLength,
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

    [Theory]
    [InlineData(0, true)]
    [InlineData(-1, false)]
    public void Draws_are_dropped_for_good_unless_their_chains_have_been_extended(int lengthChange, bool dropped)
    {
        // There is no chain 7, so that the aggregator answers without summarising.
        var ask = new SummariseModel
        {
            Model = Model,
            Iterations = Settings.ChainLength,
            Replicates = { 0, 7 },
        };
        var aggregator = Start();
        Batches(0).ForEach(batch => Send(aggregator, batch));

        aggregator.Tell(new DropDraws { Model = Model, Iterations = Settings.ChainLength + lengthChange });
        aggregator.Tell(ask);
        ExpectMsg<DrawsLacking>(Patience);
        Kill(aggregator);
        Start().Tell(ask);

        Assert.Equal(dropped, ExpectMsg<DrawsLacking>(Patience).Replicates.Contains(0));
    }

    private IActorRef Start() => Sys.ActorOf(Props.Create(() => new AggregatorActor(Model.Text, Services)));

    private int Send(IActorRef aggregator, DrawsMade batch)
    {
        aggregator.Tell(batch);
        return ExpectMsg<DrawsStored>(Patience).Received;
    }
}
