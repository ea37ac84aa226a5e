using Akka.Cluster;
using SdeCluster.Protocol.Routing;
using SdeCluster.Protocol.Status;

namespace SdeCluster.Coordinator.Monitoring;

/// <summary>The cluster's members, as this process has seen them. A node that is restarted keeps one row.</summary>
internal sealed class MemberRoll(ClusterLog events)
{
    private const int MostGoneListed = 20;
    private const int MostGoneRemembered = 500;

    // A process may be started again before its death has been noticed.
    private static readonly TimeSpan s_noticedWithin = TimeSpan.FromSeconds(10);

    private readonly OrderedDictionary<string, Life> _lives = [];

    /// <summary>For a process that has joined afresh, and is about to hear who is there now.</summary>
    public void TakeAllForGone()
    {
        lock (_lives)
        {
            foreach (var life in _lives.Values)
            {
                life.State = NodeState.Gone;
                life.Missed ??= DateTimeOffset.UtcNow;
            }
        }
    }

    public void Apply(ClusterEvent.IClusterDomainEvent change, DateTimeOffset now)
    {
        lock (_lives)
        {
            switch (change)
            {
                case ClusterEvent.MemberJoined joined:
                    Set(joined.Member, NodeState.Joining, now);
                    break;
                case ClusterEvent.MemberUp up:
                    Tell(Set(up.Member, NodeState.Up, now), EventKind.NodeJoined, "joined");
                    break;
                case ClusterEvent.UnreachableMember
                {
                    Member.Status: < MemberStatus.Leaving or MemberStatus.WeaklyUp
                } silent:
                    Tell(Set(silent.Member, NodeState.Unreachable, now), EventKind.NodeUnreachable, "does not answer");
                    break;
                case ClusterEvent.ReachableMember { Member.Status: MemberStatus.Up } back:
                    Tell(Set(back.Member, NodeState.Up, now), EventKind.NodeReachable, "answers again");
                    break;
                case ClusterEvent.MemberLeft or ClusterEvent.MemberExited:
                    Set(((ClusterEvent.IMemberEvent)change).Member, NodeState.Leaving, now);
                    break;
                case ClusterEvent.MemberRemoved { PreviousStatus: MemberStatus.Down } lost:
                    Tell(
                        Set(lost.Member, NodeState.Gone, now),
                        EventKind.NodeLost,
                        "was lost. Any chains that it had run elsewhere, from their checkpoints"
                    );
                    break;
                case ClusterEvent.MemberRemoved { PreviousStatus: MemberStatus.Leaving or MemberStatus.Exiting } left:
                    Tell(Set(left.Member, NodeState.Gone, now), EventKind.NodeLeft, "left");
                    break;
                case ClusterEvent.MemberRemoved forgotten:
                    // A process that stops says this of every member.
                    Set(forgotten.Member, NodeState.Gone, now);
                    break;
            }

            FindSuccessors();
        }
    }

    /// <param name="load">Null if the leading coordinator does not answer.</param>
    public List<NodeStatus> Rows(ClusterLoad? load)
    {
        lock (_lives)
        {
            var rows = _lives.Values.Where(life => life.Successor is null).ToList();
            var longGone = rows.Where(life => life.State == NodeState.Gone).SkipLast(MostGoneListed);
            return [.. rows.Except(longGone).Select(life => RowOf(life, load))];
        }
    }

    /// <summary>The present address of a member, or of the one that took its row.</summary>
    public string? AddressOf(string id)
    {
        lock (_lives)
        {
            var life = _lives.GetValueOrDefault(id);
            while (life?.Successor is not null)
            {
                life = life.Successor;
            }

            return life?.Address;
        }
    }

    private static NodeStatus RowOf(Life life, ClusterLoad? load)
    {
        var own = life.State == NodeState.Gone ? null : load?.Nodes.GetValueOrDefault(life.Id);
        return new NodeStatus
        {
            Id = life.Id,
            Address = life.Address,
            State = life.State,
            Coordinator = life.IsCoordinator,
            Leading = life.Id == load?.Leading,
            Threads = own?.Threads ?? 0,
            Chains = own?.Chains ?? 0,
            MemoryBytes = own?.MemoryBytes ?? 0,
            IterationsPerSecond = own?.IterationsPerSecond ?? 0,
        };
    }

    // A node without a fixed port comes back on another, so it is known only by its host and the time.
    private static bool IsRestartOf(Life earlier, Life later) =>
        later.Address == earlier.Address
        || (
            earlier is { HasAnyPort: true, State: NodeState.Gone }
            && later is { HasAnyPort: true, HasPredecessor: false }
            && later.Member.Address.Host == earlier.Member.Address.Host
            && later.Joined >= earlier.Missed - s_noticedWithin
        );

    private void FindSuccessors()
    {
        var lives = _lives.Values.ToList();
        foreach (var (place, earlier) in lives.Index())
        {
            if (earlier is { Successor: null, Missed: not null })
            {
                earlier.Successor = lives.Skip(place + 1).FirstOrDefault(later => IsRestartOf(earlier, later));
                earlier.Successor?.HasPredecessor = true;
            }
        }

        foreach (var old in lives.Where(life => life.State == NodeState.Gone).SkipLast(MostGoneRemembered))
        {
            _lives.Remove(old.Id);
        }
    }

    /// <summary>Null if nothing has changed.</summary>
    private Life? Set(Member member, NodeState state, DateTimeOffset now)
    {
        var id = Shards.NodeId(member.UniqueAddress);
        if (!_lives.TryGetValue(id, out var life))
        {
            life = _lives[id] = new Life(id, member, now);
        }
        else if (life.State == state)
        {
            return null;
        }

        var isPresent = state is NodeState.Joining or NodeState.Up;
        life.State = state;
        life.Missed = isPresent ? null : life.Missed ?? now;
        life.Successor = isPresent ? null : life.Successor;
        return life;
    }

    private void Tell(Life? life, EventKind kind, string words)
    {
        if (life is not null)
        {
            // A member joins and goes once, but may fall silent often. Coordinators see that within the same minute, as a rule.
            var canRecur = kind is EventKind.NodeUnreachable or EventKind.NodeReachable;
            var time = canRecur ? $"{DateTime.UtcNow:yyyyMMddHHmm}" : "";
            var role = life.IsCoordinator ? "Coordinator" : "Node";
            events.Note(kind, $"{role} {life.Address} {words}.", node: life.Address, key: $"{kind}/{life.Id}/{time}");
        }
    }

    /// <summary>One stay of a process in the cluster.</summary>
    private sealed class Life(string id, Member member, DateTimeOffset joined)
    {
        public string Id => id;

        public Member Member => member;

        public DateTimeOffset Joined => joined;

        public string Address { get; } = $"{member.Address.Host}:{member.Address.Port}";

        public bool IsCoordinator => member.HasRole(CoordinatorHosting.Role);

        public bool HasAnyPort => member.HasRole(CoordinatorHosting.AnyPortRole);

        public NodeState State { get; set; }

        /// <summary>When it was first found silent or leaving.</summary>
        public DateTimeOffset? Missed { get; set; }

        public Life? Successor { get; set; }

        public bool HasPredecessor { get; set; }
    }
}
