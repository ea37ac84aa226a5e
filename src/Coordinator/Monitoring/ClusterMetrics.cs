using System.Diagnostics.Metrics;
using SdeCluster.Inference.Sweeps;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>The cluster's gauges, for OpenTelemetry. They are read from the coordinator once for each scrape.</summary>
internal sealed class ClusterMetrics : IDisposable
{
    public const string MeterName = "SdeCluster";

    private readonly Meter _meter = new(MeterName);
    private volatile Reading _reading = new([], []);

    public ClusterMetrics()
    {
        void PerNode(string name, string? unit, string description, Func<NodeStatus, double> value) =>
            _meter.CreateObservableGauge(
                name,
                () =>
                    _reading
                        .Nodes.Where(node => node.State == NodeState.Up)
                        .Select(node => Measure(value(node), "node", node.Address)),
                unit,
                description
            );

        _meter.CreateObservableGauge(
            "sde.nodes",
            () => ByState<NodeState>(state => _reading.Nodes.Count(node => node.State == state)),
            description: "Members by state"
        );
        _meter.CreateObservableGauge(
            "sde.sweeps",
            () => ByState<SweepState>(state => _reading.Sweeps.Count(sweep => sweep.State == state)),
            description: "Sweeps by state"
        );
        _meter.CreateObservableGauge(
            "sde.chains",
            () => ByState<ChainState>(state => Open.Sum(sweep => CountOf(sweep.Chains, state))),
            description: "Chains of the running and paused sweeps, by state"
        );
        _meter.CreateObservableGauge(
            "sde.sweep.progress",
            () => Open.Select(sweep => Measure(sweep.Progress, "sweep", sweep.Id)),
            description: "The share of a running or paused sweep that is done"
        );
        PerNode("sde.node.threads", null, "Threads that sample", node => node.Threads);
        PerNode("sde.node.busy_threads", null, "Threads that have a chain", node =>
            Math.Min(node.Chains, node.Threads)
        );
        PerNode("sde.node.memory", "By", "Resident memory", node => node.MemoryBytes);
        PerNode("sde.node.iterations_per_second", null, "Iterations a second, over all chains", node =>
            node.IterationsPerSecond
        );
    }

    private IEnumerable<SweepStatus> Open => _reading.Sweeps.Where(sweep => sweep.Ended is null);

    public async Task Refresh(ISweeps sweeps, CancellationToken cancellation)
    {
        var cluster = await sweeps.Cluster(cancellation);
        var statuses = await sweeps.List(cancellation);
        _reading = new Reading(cluster.Nodes, statuses);
    }

    public void Dispose() => _meter.Dispose();

    private static int CountOf(ChainCounts counts, ChainState state) =>
        state switch
        {
            ChainState.Waiting => counts.Waiting,
            ChainState.Running => counts.Running,
            ChainState.Done => counts.Done,
            ChainState.Failed => counts.Failed,
            _ => throw new ArgumentOutOfRangeException(nameof(state)),
        };

    private static Measurement<double> Measure(double value, string tag, string label) =>
        new(value, new KeyValuePair<string, object?>(tag, label));

    private static IEnumerable<Measurement<double>> ByState<T>(Func<T, double> value)
        where T : struct, Enum => Enum.GetValues<T>().Select(state => Measure(value(state), "state", Names.Of(state)));

    private sealed record Reading(IReadOnlyList<NodeStatus> Nodes, IReadOnlyList<SweepStatus> Sweeps);
}
