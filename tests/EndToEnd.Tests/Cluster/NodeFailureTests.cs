using SdeCluster.Protocol.Status;
using Xunit.Abstractions;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Whichever node fails, the sweep ends with the result of an unbroken run, byte for byte.</summary>
public class NodeFailureTests(ITestOutputHelper output)
{
    [SkippableFact]
    public void A_killed_nodes_chains_run_elsewhere_from_a_recent_checkpoint()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();

        Member[] nodes = [.. Enumerable.Range(0, 3).Select(_ => cluster.Node(coordinator))];
        var lost = cluster.StartWork(nodes[0]);

        nodes[0].Process.Kill();
        var killed = DateTimeOffset.UtcNow;

        // A chain can end between two reports, so each is asked for by itself, and not sought among those that run.
        var latest = new Dictionary<ChainStatus, ChainStatus>();
        bool HasGoneOn(ChainStatus was)
        {
            var now = latest[was] = cluster.Get<ChainStatus>(
                $"../../dashboard/sweeps/{TestCluster.Sweep}/chains/{Workload.NumberOf(was)}"
            );
            return now is { State: ChainState.Done }
                || (now?.Node is { } node && node != was.Node && now.Iteration > now.StartedFrom);
        }

        cluster.Until(() => lost.TrueForAll(HasGoneOn));

        // One may have ended just before its node did.
        var moved = latest.Where(pair => pair.Value.Node != pair.Key.Node).ToList();
        Assert.NotEmpty(moved);
        var (delay, age) = (
            (DateTimeOffset.UtcNow - killed).TotalSeconds,
            lost.Max(chain => (killed - chain.CheckpointTime.Value).TotalSeconds)
        );
        output.WriteLine($"Running elsewhere after {delay:F1} s, from checkpoints at most {age:F1} s old.");
        Assert.InRange(delay, 0, 20);
        Assert.InRange(age, 0, 10);
        Assert.All(moved, pair => Assert.True(pair.Value.StartedFrom >= pair.Key.Checkpointed));
        coordinator.Process.Says($"Node {nodes[0].Address} was lost");
        cluster.AssertEndsUnbroken();
    }

    [SkippableFact]
    public void All_nodes_but_one_are_killed_and_a_new_one_takes_work()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [.. Enumerable.Range(0, 3).Select(_ => cluster.Node(coordinator))];
        cluster.StartWork(nodes[0]);

        nodes[0].Process.Kill();
        nodes[1].Process.Kill();
        var newcomer = cluster.Node(coordinator);

        cluster.Until(() => cluster.ChainsOn(newcomer).Any(chain => chain.Iteration > chain.StartedFrom));
        cluster.AssertEndsUnbroken();
    }

    [SkippableFact]
    public void A_node_frozen_past_the_timeout_corrupts_nothing_and_rejoins()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [cluster.Node(coordinator), cluster.Node(coordinator)];
        cluster.StartWork(nodes[0]);

        nodes[0].Process.Signal("STOP");
        cluster.Until(() => cluster.StoryOf(nodes[0]).Contains(EventKind.NodeLost));
        nodes[0].Process.Signal("CONT");

        cluster.Until(() => cluster.StatusOf(nodes[0]) is not null);
        Assert.Single(cluster.Get<ClusterStatus>("cluster").Nodes, node => node.Address == nodes[0].Address);
        cluster.AssertEndsUnbroken();
    }

    /// <summary>The node keeps its way to the database, so it goes on writing while it is cut off.</summary>
    [SkippableFact]
    public void A_node_behind_a_partition_corrupts_nothing_and_rejoins_when_it_heals()
    {
        Needs.Root("ip", "nft", "curl");
        using var network = new TwoHosts();
        using var cluster = new TestCluster { ClientHost = network.Near };
        var certs = cluster.Folder["certs"];
        Child.RunSde("certs", certs);
        File.Delete(Path.Combine(certs, "token"));
        string seed = $"{TwoHosts.NearAddress}:8751",
            far = $"{TwoHosts.FarAddress}:7001",
            near = $"{TwoHosts.NearAddress}:7002";
        string[] node =
        [
            .. Child.Tool,
            "node",
            "--join",
            seed,
            "--certs",
            certs,
            "--threads",
            "1",
            "--checkpoint-seconds",
            "0.25",
        ];
        var coordinator = cluster.Add(
            [
                .. network.Near,
                .. Child.Tool,
                "serve",
                "--database",
                cluster.Postgres.Socket,
                "--bind",
                seed,
                "--certs",
                certs,
                "--threads",
                "0",
            ],
            seed,
            "http://127.0.0.1:8750"
        );
        cluster.Add([.. network.Near, .. node, "--bind", near], near);
        var stale = cluster.Add(
            [.. network.Far, .. node, "--bind", "0.0.0.0:7001", "--advertise", TwoHosts.FarAddress],
            far
        );
        cluster.StartWork(stale);

        network.Cut();
        cluster.Until(() => cluster.StoryOf(stale).Contains(EventKind.NodeLost));
        network.Heal();

        cluster.Until(() => cluster.StatusOf(stale) is not null);
        Assert.DoesNotContain("Dropped from the cluster", coordinator.Process.Errors);
        cluster.AssertEndsUnbroken();
    }

    [SkippableFact]
    public void SIGTERM_checkpoints_and_hands_over()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [cluster.Node(coordinator, checkpointSeconds: "3600"), cluster.Node(coordinator)];
        cluster.StartWork(nodes[1]);
        List<ChainStatus> handed = [];
        cluster.Until(() => (handed = [.. cluster.ChainsOn(nodes[0]).Where(chain => chain.Iteration > 0)]).Count > 0);

        nodes[0].Process.Signal("TERM");

        Assert.Equal(0, nodes[0].Process.Wait());
        coordinator.Process.Says($"Node {nodes[0].Address} left");
        cluster.Until(() =>
            cluster
                .ChainsOn(nodes[1])
                .Any(now =>
                    handed.Any(was =>
                        (was.Bases, was.Replicate) == (now.Bases, now.Replicate) && now.StartedFrom >= was.Iteration
                    )
                )
        );
        cluster.AssertEndsUnbroken();
    }
}
