using Akka.Actor;
using SdeCluster.ChainNode;
using SdeCluster.Coordinator.Aggregation;
using SdeCluster.Inference;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol;

namespace SdeCluster.Actors.Tests;

/// <summary>An aggregator never joins the chains of two samplers. Another seed stands in for another sampler's draws.</summary>
public class SamplerVersionTests : ActorTest
{
    private const int OtherVersion = 99;

    private static readonly Lazy<List<DrawsMade>> s_other = new(MakeOtherSamplersBatches);
    private static readonly Lazy<ModelSummary> s_unbroken = new(() =>
        Sweep.Run(Series, Settings).Models[0] with
        {
            Probability = 0,
        }
    );

    private IActorRef _aggregator;

    public SamplerVersionTests() => _aggregator = Start();

    [Fact]
    public void Another_samplers_draws_are_replaced_despite_crashes_repeats_and_its_late_batches()
    {
        var late = s_other.Value.Take(3).ToList();
        Send(late[0]);
        Send(late[1]);
        Crash();

        // A batch from the middle cannot begin a chain, though it would fit the draws that are held.
        Assert.Equal(Settings.BurnIn, Send(Batches(0)[1]));
        foreach (var batch in Batches(0))
        {
            Assert.Equal(batch.To, Send(batch));
            late.ForEach(_aggregator.Tell);
            Assert.Equal(batch.To, Send(batch));
            Crash();
        }

        Batches(1).ForEach(batch => Send(batch));
        Crash();
        late.ForEach(_aggregator.Tell);

        Assert.Equal(s_unbroken.Value, Summarise());
    }

    [Fact]
    public void Another_samplers_finished_chain_is_kept_until_it_starts_again_and_then_its_summary_goes_too()
    {
        s_other.Value.Concat(Batches(1)).ToList().ForEach(batch => Send(batch));
        Crash();
        var kept = Summarise();

        Assert.Equal(Batches(0)[0].To, Send(Batches(0)[0]));
        Crash();
        _aggregator.Tell(Request());
        Assert.Equal([0], ExpectMsg<DrawsLacking>(Patience).Replicates);
        Batches(0).ForEach(batch => Send(batch));

        Assert.Equal(2, kept.Chains);
        Assert.NotEqual(s_unbroken.Value, kept);
        Assert.Equal(s_unbroken.Value, Summarise());
    }

    [Fact]
    public async Task A_running_chain_replaces_another_samplers_draws()
    {
        var model = Model;
        var key = new ChainKey { Model = model };
        var aggregator = Sys.ActorOf(Props.Create(() => new AggregatorActor(model.Text, Services)));
        var earlier = s_other.Value[0].Clone();
        earlier.Chain = key;
        await aggregator.Ask<DrawsStored>(earlier, Patience);

        var chain = Sys.ActorOf(Props.Create(() => new ChainActor(key.Text, Services, aggregator, Patience)));
        chain.Tell(new RunChain { Chain = key, Iterations = Settings.ChainLength }, TestActor);
        FishForMessage(message => message is ChainEnded, Patience);
        var request = new SummariseModel
        {
            Model = model,
            Iterations = Settings.ChainLength,
            Replicates = { 0 },
        };
        await aggregator.Ask<ModelSummarised>(request, Patience);

        var stored = await Services.Blobs.Latest<ModelDraws>(ModelKey.PersistenceId(model.Text));
        Assert.Equal(
            Batches(0).SelectMany(batch => batch.Draws.LogPosteriors),
            Assert.Single(stored.Replicates).Draws.LogPosteriors
        );
    }

    [Fact]
    public void Unmarked_draws_are_those_of_version_one()
    {
        var unmarked = Batches(0)[0].Clone();
        unmarked.SamplerVersion = 0;
        var marked = Batches(0)[1].Clone();
        marked.SamplerVersion = 1;

        Send(unmarked);
        Crash();

        Assert.Equal(marked.To, Send(marked));
    }

    private static List<DrawsMade> MakeOtherSamplersBatches()
    {
        var slicer = new ChainSlicer(
            new(Problem.Prepare(Series, Settings with { Seed = 2 })),
            Chain(0),
            Settings.ChainLength,
            null
        );
        List<DrawsMade> batches = [];
        while (batches.LastOrDefault()?.To != Settings.ChainLength)
        {
            var batch = slicer.Advance(TimeSpan.FromHours(1), checkpoint: false).Batch;
            batch.SamplerVersion = OtherVersion;
            batches.Add(batch);
        }

        return batches;
    }

    private static SummariseModel Request() =>
        new()
        {
            Model = Model,
            Iterations = Settings.ChainLength,
            Replicates = { 0, 1 },
        };

    private IActorRef Start() => Sys.ActorOf(Props.Create(() => new AggregatorActor(Model.Text, Services)));

    private void Crash()
    {
        Kill(_aggregator);
        _aggregator = Start();
    }

    private int Send(DrawsMade batch)
    {
        _aggregator.Tell(batch);
        return ExpectMsg<DrawsStored>(Patience).Received;
    }

    private ModelSummary Summarise()
    {
        _aggregator.Tell(Request());
        return Json.Read<ModelSummary>(ExpectMsg<ModelSummarised>(Patience).SummaryJson);
    }
}
