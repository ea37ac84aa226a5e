using Akka.Cluster;
using SdeCluster.Coordinator.Scheduling;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>The nodes and the recent events, as the coordinator has seen them since it started.</summary>
internal sealed class ClusterView(string self)
{
    private const int MostEvents = 200;
    private const int MostGone = 20;

    private readonly OrderedDictionary<string, NodeStatus> _nodes = [];
    private readonly Queue<RecentEvent> _events = [];

    public void Note(DateTimeOffset now, string text)
    {
        _events.Enqueue(new RecentEvent(now, text));
        if (_events.Count > MostEvents)
        {
            _events.Dequeue();
        }
    }

    public void Apply(ClusterEvent.IClusterDomainEvent change, DateTimeOffset now)
    {
        switch (change)
        {
            case ClusterEvent.UnreachableMember lost:
                Set(lost.Member, NodeState.Unreachable, "is unreachable", now);
                break;
            case ClusterEvent.ReachableMember { Member.Status: MemberStatus.Up } back:
                Set(back.Member, NodeState.Up, "is reachable again", now);
                break;
            case ClusterEvent.MemberUp up:
                Set(up.Member, NodeState.Up, "is up", now);
                break;
            case ClusterEvent.MemberLeft left:
                Set(left.Member, NodeState.Leaving, "is leaving", now);
                break;
            case ClusterEvent.MemberRemoved removed:
                Set(removed.Member, NodeState.Gone, "is gone", now);
                break;
            case ClusterEvent.MemberJoined joined:
                Set(joined.Member, NodeState.Joining, "is joining", now);
                break;
        }
    }

    public ClusterStatus Status(IReadOnlyDictionary<string, Worker> workers)
    {
        var nodes = _nodes.Values.Select(node => WithLoad(node, workers.GetValueOrDefault(node.Id)));
        return new ClusterStatus([.. nodes], [.. _events.Reverse()]);
    }

    private static NodeStatus WithLoad(NodeStatus node, Worker? worker)
    {
        if (worker is null || node.State == NodeState.Gone)
        {
            return node;
        }

        return node with
        {
            Threads = worker.Threads,
            Chains = worker.Leases.Count,
            MemoryBytes = worker.Report.MemoryBytes,
            IterationsPerSecond = Math.Round(worker.Report.IterationsPerSecond),
        };
    }

    private void Set(Member member, NodeState state, string words, DateTimeOffset now)
    {
        var id = Shards.NodeId(member.UniqueAddress);
        if (_nodes.GetValueOrDefault(id)?.State == state)
        {
            return;
        }

        var address = $"{member.Address.Host}:{member.Address.Port}";
        _nodes[id] = new NodeStatus
        {
            Id = id,
            Address = address,
            State = state,
            Coordinator = member.HasRole(CoordinatorHosting.Role),
            Leading = id == self,
        };
        Note(now, $"Node {address} {words}.");
        var gone = _nodes.Values.Where(node => node.State == NodeState.Gone).ToList();
        if (gone.Count > MostGone)
        {
            _nodes.Remove(gone[0].Id);
        }
    }
}
