using Akka.Actor;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Routing;
using SdeCluster.Storage;

namespace SdeCluster.Actors.Tests;

public class DeletionTests : ActorTest
{
    [Theory]
    [InlineData("a")]
    [InlineData("coordinator")]
    public async Task Only_the_rows_of_the_deleted_sweep_go_and_the_others_outlive_a_restart(string id)
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor);
        string[] others = [$"{id}-b", $"b-{id}", $"{id}1", id.ToUpperInvariant()];
        foreach (var each in others.Append(id))
        {
            await sweeps.Submit(Named(each), default);
        }

        await sweeps.Commands.Delete(id, default);
        await sweeps.Commands.Delete(id, default);
        await Until(async () => !await HasRows(new(id, 0)));
        Kill(coordinator);
        (_, sweeps) = StartCoordinator(TestActor);

        Assert.Contains(
            "has been deleted",
            (await Assert.ThrowsAsync<RefusedException>(() => sweeps.Status(id, default))).Message
        );
        Assert.Equal(others.Length, (await sweeps.Queries.List(new(), default)).Total);
        foreach (var other in others)
        {
            Assert.Equal(Series.Values, (await sweeps.Store.Input(other, default)).Series[0].Values);
        }
    }

    [Fact]
    public async Task Rows_that_a_crash_or_a_late_write_left_go_at_the_next_start_and_the_ids_next_sweep_stays()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor);
        await sweeps.Submit(Named("a"), default);
        await sweeps.Commands.Delete("a", default);
        await sweeps.Submit(Named("a") with { Settings = Settings with { Seed = 2 } }, default);
        Kill(coordinator);
        await Services.Blobs.Put(BlobStore.ResultId("a", 0), [1, 2, 3]);

        (_, sweeps) = StartCoordinator(TestActor);

        await Until(async () => !await HasRows(new("a", 0)));
        Assert.Equal(2, (await sweeps.Store.Input("a", default)).Settings.Seed);
    }

    [Fact]
    public async Task Neither_a_deleted_sweeps_chain_nor_a_repeated_request_touches_the_ids_next_sweep()
    {
        var (coordinator, sweeps) = StartCoordinator(TestActor);
        await sweeps.Submit(Named("s"), default);
        await sweeps.Commands.Delete("s", default);
        await sweeps.Submit(Named("s"), default);

        await coordinator.Ask<Answer>(
            new SweepRequest
            {
                Sweep = "s",
                Delete = new() { Generation = 0 },
            },
            Patience
        );
        coordinator.Tell(
            new NodeReport
            {
                Node = "n",
                Chains =
                {
                    new ChainProgress { Chain = Chain(0), Iteration = 900 },
                },
            },
            TestActor
        );

        // The deleted sweep may still have been preparing, and that is stopped too.
        Assert.True(FishForMessage<StopChain>(_ => true, Patience).SkipCheckpoint);
        Assert.Equal(0, (await sweeps.Status("s", default)).Chains.Running);
    }

    private static Submission Named(string id) =>
        new()
        {
            Id = id,
            Settings = Settings,
            Series = [Series],
        };

    private async Task<bool> HasRows(SweepKey key) => (await Process.Rows.Measure(default)).ContainsKey(key);
}
