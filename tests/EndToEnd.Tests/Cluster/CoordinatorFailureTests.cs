using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Whichever coordinator fails, the sweep ends with the result of an unbroken run, byte for byte.</summary>
public class CoordinatorFailureTests
{
    [SkippableTheory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public void Nodes_come_back_by_themselves_when_the_only_coordinator_restarts(string signal)
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [cluster.Node(coordinator), cluster.Node(coordinator)];
        cluster.StartWork(nodes[0]);
        using var waiting = cluster
            .Client("results", TestCluster.Sweep, "--wait", "--out", cluster.Folder["waited"])
            .Says("Sampling");

        coordinator.Process.Signal(signal);
        coordinator.Process.Wait();
        coordinator.Restart();

        cluster.Until(() => nodes.All(node => cluster.StatusOf(node) is not null));
        cluster.AssertEndsUnbroken();
        waiting.Succeeds();
        Workload.AssertUnbroken(cluster.Folder["waited"]);
    }

    /// <summary>The node joins before the standby coordinators, so sharding's own singletons move to it and the sweep's do not.</summary>
    [SkippableFact]
    public void Another_of_three_coordinators_takes_over_from_the_leading_one()
    {
        using var cluster = new TestCluster();
        var leading = cluster.Serve();
        var node = cluster.Node(leading);
        node.Process.Says("Joined");
        cluster.Serve();
        cluster.Serve();
        var life = cluster.StartWork(node)[0].Node;
        Assert.True(cluster.StatusOf(leading).Leading);

        double Progress() => cluster.Get<SweepStatus>($"sweeps/{TestCluster.Sweep}")?.Progress ?? double.NaN;
        var before = Progress();

        leading.Process.Kill();

        var after = double.NaN;
        cluster.Until(() => !double.IsNaN(after = Progress()));
        Assert.InRange(after, before, 1);
        cluster.AssertEndsUnbroken();
        Assert.Equal(life, cluster.StatusOf(node).Id);

        // Both standbys saw it go, and it is told once.
        Assert.Single(cluster.StoryOf(leading), EventKind.NodeLost);
    }

    [SkippableFact]
    public void Everything_is_killed_and_restarted()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        List<Member> members = [cluster.Node(coordinator), cluster.Node(coordinator), coordinator];
        cluster.StartWork(members[0]);

        members.ForEach(member => member.Process.Kill());
        cluster.Postgres.Crash();
        members.ForEach(member => member.Restart());
        coordinator.Process.Says("Cannot join yet");
        cluster.Postgres.Start();

        cluster.Until(() => cluster.Running().Any(chain => chain.StartedFrom > 0));
        cluster.AssertEndsUnbroken();
    }
}
