using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

public class PreparingFailureTests
{
    private const string Options =
        "--column all --joint --changes robust --kernels spline --lines none --bases 4 --chains 1 --iterations 40 --detach";

    private static readonly SweepSettings s_settings = new()
    {
        Changes = ChangeMethod.Robust,
        Kernels = [Kernel.Spline],
        Lines = LineChoice.None,
        Bases = [4],
        Chains = 1,
        Iterations = 40,
    };

    [SkippableFact]
    public async Task A_node_that_is_killed_while_it_prepares_leaves_that_to_another_member()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        Member[] nodes = [cluster.Node(coordinator), cluster.Node(coordinator)];
        var channels = Channels();
        var rows = Enumerable
            .Range(0, channels[0].Values.Count)
            .Select(t => string.Join(',', channels.Select(one => one.Values[t])));
        var file = cluster.Folder.Write("channels.csv", string.Join('\n', rows.Prepend("a,b,c")));
        cluster.Until(() => nodes.All(node => cluster.StatusOf(node)?.Threads > 0));

        // The work may fall to the coordinator, or end before it is seen. Another sweep is then tried.
        var sweep = Enumerable
            .Range(1, 20)
            .Select(n => $"try-{n}")
            .First(id => KillsItsPreparer(cluster, nodes, file, id));
        using var results = cluster.Client("results", sweep, "--wait", "--out", cluster.Folder["out"]).Succeeds();

        var unbroken = await Sweep.RunJointAsync(channels, s_settings);
        Assert.InRange(Assert.Single(unbroken.Shared.ChangePoints).Index, 3980, 4020);
        Assert.Equal(
            Json.WriteBytes(unbroken.Shared.In(ToolWords.Anywhere)),
            File.ReadAllBytes(cluster.Folder["out/shared.json"])
        );
        Assert.Equal(
            Json.WriteBytes(unbroken.Channels[2].In(ToolWords.Anywhere)),
            File.ReadAllBytes(cluster.Folder["out/c/result.json"])
        );
    }

    private static bool KillsItsPreparer(TestCluster cluster, Member[] nodes, string file, string id)
    {
        var byId = nodes.ToDictionary(node => cluster.StatusOf(node).Id);
        using var submit = cluster.Client(["run", file, .. Options.Split(' '), "--id", id]);
        SweepStatus status = null;
        Child.Until(() =>
            (status = cluster.Get<SweepStatus>($"sweeps/{id}"))
                is { Prepared: > 0 }
                    or { Preparing: [{ Node: not null }] }
        );
        if (status.Prepared == 0 && byId.TryGetValue(status.Preparing[0].Node, out var preparer))
        {
            preparer.Process.Signal("STOP");
            if (cluster.Get<SweepStatus>($"sweeps/{id}").Prepared == 0)
            {
                preparer.Process.Kill();
                return true;
            }

            preparer.Process.Signal("CONT");
        }

        cluster.Client("delete", id, "--yes").Succeeds().Dispose();
        return false;
    }

    private static TimeSeries[] Channels()
    {
        var random = new RandomStream(1);
        TimeSeries Channel(char name) =>
            new([.. Enumerable.Range(0, 10_000).Select(t => Math.Round(random.Normal() * (t < 4000 ? 1 : 3), 4))])
            {
                Name = $"{name}",
            };
        return [.. "abc".Select(Channel)];
    }
}
