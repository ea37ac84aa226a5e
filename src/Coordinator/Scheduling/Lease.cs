using Akka.Actor;
using SdeCluster.Coordinator.Sweeps;
using SdeCluster.Protocol;

namespace SdeCluster.Coordinator.Scheduling;

/// <summary>A node that has offered its threads.</summary>
internal sealed class Worker(NodeReport report, IActorRef actor, DateTimeOffset now)
{
    public string Id => Report.Node;

    public NodeReport Report { get; set; } = report;

    public IActorRef Actor => actor;

    public DateTimeOffset LastHeard { get; set; } = now;

    public int Threads => Report.Threads;

    public List<Lease> Leases { get; } = [];

    /// <summary>The chains that it holds and has not been asked to give up.</summary>
    public int Keeping => Leases.Count(lease => !lease.Recalled);

    /// <summary>Its chains of this priority or a higher one. Lower ones make way, and so do not count.</summary>
    public int LoadFrom(int priority) => Leases.Count(lease => lease.Priority >= priority);

    public int KeepingFrom(int priority) => Leases.Count(lease => !lease.Recalled && lease.Priority >= priority);
}

/// <summary>A node's hold on a chain. It lapses unless the node's reports renew it.</summary>
internal sealed class Lease(SweepWork work, int chain, Worker worker, DateTimeOffset now)
{
    public SweepWork Work { get; set; } = work;

    public int Chain => chain;

    public int Priority => Work.Ledger.Priority;

    public ChainKey Key { get; } = work.Ledger.ChainOf(chain);

    public Worker Worker => worker;

    public DateTimeOffset Granted { get; } = now;

    public DateTimeOffset Renewed { get; set; } = now;

    /// <summary>Null until the node first reports the chain.</summary>
    public ChainProgress? Progress { get; set; }

    /// <summary>The node has been asked to checkpoint the chain and stop.</summary>
    public bool Recalled { get; set; }
}
