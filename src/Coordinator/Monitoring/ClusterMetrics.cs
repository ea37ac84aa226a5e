using System.Globalization;
using System.Text;
using SdeCluster.Coordinator.Services;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>
/// The cluster's gauges in Prometheus' text format, made afresh for each scrape. OpenTelemetry's exporter would keep a
/// point for every sweep and node that there has ever been, and drop new ones after 2,000.
/// </summary>
internal sealed class ClusterMetrics
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    private readonly StringBuilder _text = new();

    public static async Task<string> Scrape(SweepService sweeps, CancellationToken cancellation)
    {
        var metrics = new ClusterMetrics();
        var cluster = await sweeps.Queries.Cluster(cancellation);
        metrics.AddNodes(cluster);
        try
        {
            metrics.AddSweeps(await sweeps.Queries.List(new SweepListing { Open = true }, cancellation));
        }
        catch (DatabaseAwayException)
        {
            // The gauge of the database says why these are missing.
        }

        return metrics._text.ToString();
    }

    private static int CountOf(ChainCounts counts, ChainState state) =>
        state switch
        {
            ChainState.Waiting => counts.Waiting,
            ChainState.Running => counts.Running,
            ChainState.Done => counts.Done,
            ChainState.Failed => counts.Failed,
            _ => throw new ArgumentOutOfRangeException(nameof(state)),
        };

    // Ids, addresses and states hold nothing that needs an escape.
    private static (string Label, double Value) Point(string name, string label, double value) =>
        ($"{{{name}=\"{label}\"}}", value);

    private static IEnumerable<(string, double)> ByState<T>(Func<T, double> value)
        where T : struct, Enum => Enum.GetValues<T>().Select(state => Point("state", Names.Of(state), value(state)));

    private void AddNodes(ClusterStatus cluster)
    {
        var up = cluster.Nodes.Where(node => node.State == NodeState.Up).ToList();
        void PerNode(string name, string help, Func<NodeStatus, double> value) =>
            Add(name, help, up.Select(node => Point("node", node.Address, value(node))));

        Add("sde_database_up", "1 while the database answers", [("", cluster.DatabaseOutage is null ? 1 : 0)]);
        Add(
            "sde_nodes",
            "Members by state",
            ByState<NodeState>(state => cluster.Nodes.Count(node => node.State == state))
        );
        PerNode("sde_node_threads", "Threads that sample", node => node.Threads);
        PerNode("sde_node_busy_threads", "Threads that have a chain", node => Math.Min(node.Chains, node.Threads));
        PerNode("sde_node_memory_bytes", "Resident memory", node => node.MemoryBytes);
        PerNode("sde_node_iterations_per_second", "Iterations a second, over all chains", node =>
            node.IterationsPerSecond
        );
    }

    private void AddSweeps(SweepPage open)
    {
        Add("sde_sweeps", "Sweeps by state", ByState<SweepState>(state => open.ByState[(int)state]));
        Add(
            "sde_chains",
            "Chains of the running and paused sweeps, by state",
            ByState<ChainState>(state => open.Sweeps.Sum(sweep => (double)CountOf(sweep.Chains, state)))
        );
        Add(
            "sde_sweep_progress",
            "The share of a running or paused sweep that is done",
            open.Sweeps.Select(sweep => Point("sweep", sweep.Id, sweep.Progress))
        );
    }

    private void Add(string name, string help, IEnumerable<(string Label, double Value)> points)
    {
        _text.Append(CultureInfo.InvariantCulture, $"# HELP {name} {help}\n# TYPE {name} gauge\n");
        foreach (var (label, value) in points)
        {
            _text.Append(CultureInfo.InvariantCulture, $"{name}{label} {value}\n");
        }
    }
}
