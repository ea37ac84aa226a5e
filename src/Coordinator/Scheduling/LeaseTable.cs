using SdeCluster.Coordinator.Monitoring;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Protocol;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Scheduling;

/// <summary>The nodes that have offered their threads, and which of them holds which chain.</summary>
/// <param name="send">Tells a node.</param>
internal sealed class LeaseTable(Action<Worker, object> send)
{
    /// <summary>A node that has not been heard for this long is given no more chains.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(3);

    private readonly Dictionary<ChainKey, Lease> _leases = [];

    public Dictionary<string, Worker> Workers { get; } = [];

    public IEnumerable<Lease> All => _leases.Values;

    public ChainLog Log { get; } = new();

    public Lease? Of(ChainKey chain) => _leases.GetValueOrDefault(chain);

    public Lease Grant(SweepWork work, int chain, Worker worker, DateTimeOffset now)
    {
        var lease = new Lease(work, chain, worker, now);
        _leases.Add(lease.Key, lease);
        worker.Leases.Add(lease);
        work.Set(chain, ChainState.Running);
        return lease;
    }

    public void Recall(Lease lease)
    {
        lease.Recalled = true;
        send(lease.Worker, new StopChain { Chain = lease.Key });
    }

    public void Release(
        Lease lease,
        ChainState state,
        StintOutcome outcome = StintOutcome.Stopped,
        string? error = null
    )
    {
        Log.Note(lease, lease.Renewed, outcome, error);
        _leases.Remove(lease.Key);
        lease.Worker.Leases.Remove(lease);
        lease.Work.Set(lease.Chain, state);
    }

    public IEnumerable<Worker> Available(DateTimeOffset now) =>
        Workers.Values.Where(worker =>
            worker is { Threads: > 0, Report.Draining: false } && now - worker.LastHeard < Silence
        );
}
