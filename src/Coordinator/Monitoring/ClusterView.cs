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
        _events.Enqueue(new(now, text));
        if (_events.Count > MostEvents)
        {
            _events.Dequeue();
        }
    }

    public void Apply(ClusterEvent.IClusterDomainEvent change, DateTimeOffset now)
    {
        var (member, state, words) = change switch
        {
            ClusterEvent.UnreachableMember lost => (lost.Member, NodeState.Unreachable, "is unreachable"),
            ClusterEvent.ReachableMember { Member.Status: MemberStatus.Up } back => (
                back.Member,
                NodeState.Up,
                "is reachable again"
            ),
            ClusterEvent.MemberUp up => (up.Member, NodeState.Up, "is up"),
            ClusterEvent.MemberLeft left => (left.Member, NodeState.Leaving, "is leaving"),
            ClusterEvent.MemberRemoved removed => (removed.Member, NodeState.Gone, "is gone"),
            ClusterEvent.MemberJoined joined => (joined.Member, NodeState.Joining, "is joining"),
            _ => default,
        };
        if (member is null || _nodes.GetValueOrDefault(Shards.NodeId(member.UniqueAddress))?.State == state)
        {
            return;
        }

        var id = Shards.NodeId(member.UniqueAddress);
        var address = $"{member.Address.Host}:{member.Address.Port}";
        _nodes[id] = new()
        {
            Id = id,
            Address = address,
            State = state,
            Coordinator = member.HasRole(CoordinatorHosting.Role),
            Leading = id == self,
        };
        Note(now, $"Node {address} {words}.");
        if (_nodes.Values.Where(node => node.State == NodeState.Gone).ToList() is { Count: > MostGone } gone)
        {
            _nodes.Remove(gone[0].Id);
        }
    }

    public ClusterStatus Status(IReadOnlyDictionary<string, Worker> workers) =>
        new(
            [
                .. _nodes.Values.Select(node =>
                    node.State != NodeState.Gone && workers.GetValueOrDefault(node.Id) is { } worker
                        ? node with
                        {
                            Threads = worker.Threads,
                            Chains = worker.Leases.Count,
                            MemoryBytes = worker.Report.MemoryBytes,
                            IterationsPerSecond = Math.Round(worker.Report.IterationsPerSecond),
                        }
                        : node
                ),
            ],
            [.. _events.Reverse()]
        );
}
