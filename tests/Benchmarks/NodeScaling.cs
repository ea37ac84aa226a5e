using SdeCluster.EndToEnd.Tests.Cluster;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Benchmarks;

/// <summary>The time from submission to result of one sweep, with one node and with two.</summary>
internal static class NodeScaling
{
    public static void Run()
    {
        double one = Seconds(1),
            two = Seconds(2);
        Console.WriteLine($"One node {one:F1} s, two nodes {two:F1} s: {one / two:F2} times as fast.");
    }

    private static double Seconds(int count)
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [.. Enumerable.Range(0, count).Select(_ => cluster.Node(coordinator, checkpointSeconds: "4"))];
        cluster.Until(() => nodes.All(node => cluster.StatusOf(node)?.Threads > 0));

        // On two cores, the compilers of three new processes would compete with the second node and not with the first.
        Seconds(cluster, "warm-up", iterations: 500);
        Thread.Sleep(TimeSpan.FromSeconds(4));
        return Seconds(cluster, "timed", iterations: 24_000);
    }

    private static double Seconds(TestCluster cluster, string id, int iterations)
    {
        using var submit = cluster
            .Client(
                "run",
                Repository.Reference("piecewise-3000.txt"),
                "--preset",
                "paper",
                "--likelihood",
                "whittle",
                "--bases",
                "10..70:10",
                "--chains",
                "4",
                "--iterations",
                $"{iterations}",
                "--id",
                id,
                "--detach"
            )
            .Succeeds();
        SweepStatus status;
        while ((status = cluster.Get<SweepStatus>($"sweeps/{id}"))?.Ended is null)
        {
            Thread.Sleep(TimeSpan.FromSeconds(1));
        }

        return (status.Ended.Value - status.Submitted).TotalSeconds;
    }
}
