using Akka.Actor;
using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Storage;

namespace SdeCluster.Actors.Tests;

public class SeriesActorTests : ActorTest
{
    [Fact]
    public async Task A_result_has_only_the_summarised_chains_and_an_earlier_plan_cannot_replace_it()
    {
        var aggregator = Sys.ActorOf(Props.Create(() => new AggregatorActor(Model.Text, Services)));
        foreach (var batch in Batches(0).Concat(Batches(1)))
        {
            await aggregator.Ask(batch, Patience);
        }

        Task<ModelSummarised> Summary(params int[] replicates) =>
            aggregator.Ask<ModelSummarised>(
                new SummariseModel
                {
                    Model = Model,
                    Iterations = Settings.ChainLength,
                    Replicates = { replicates },
                },
                Patience
            );

        async Task<SweepResult> Assemble(long plan, ModelSummarised summary)
        {
            var request = new AssembleSeries
            {
                Sweep = "s",
                Iterations = Settings.ChainLength,
                Plan = plan,
                Summaries = { summary },
            };
            Assert.Equal(
                "",
                (
                    await Sys.ActorOf(Props.Create(() => new SeriesActor(Services)))
                        .Ask<SeriesAssembled>(request, Patience)
                )
                    .Outcome
                    .Error
            );
            return Json.Read<SweepResult>((await Services.Blobs.Get(BlobStore.ResultId("s", 0))).Span);
        }

        var (both, late) = (await Summary(0, 1), await Summary(0));

        Assert.Equal(2, (await Assemble(plan: 9, both)).Trace.LogPosterior.Count);
        Assert.Equal(2, (await Assemble(plan: 4, late)).Trace.LogPosterior.Count);
        Assert.Single((await Assemble(plan: 12, late)).Trace.LogPosterior);
    }
}
