namespace SdeCluster.Protocol.Status;

internal enum NodeState
{
    Joining,
    Up,
    Leaving,
    Unreachable,
    Gone,
}

/// <summary>One process of the cluster. A process that rejoins gets a new id.</summary>
internal sealed record NodeStatus
{
    public required string Id { get; init; }

    public required string Address { get; init; }

    public required NodeState State { get; init; }

    /// <summary>It can hold the coordinator singleton.</summary>
    public bool Coordinator { get; init; }

    /// <summary>It holds the singleton now.</summary>
    public bool Leading { get; init; }

    public int Threads { get; init; }

    public int Chains { get; init; }

    public long MemoryBytes { get; init; }

    public double IterationsPerSecond { get; init; }
}

internal sealed record RecentEvent(DateTimeOffset Time, string Text);

/// <param name="Nodes">The members, and some that have gone.</param>
/// <param name="Events">The latest first. They start when the singleton does.</param>
internal sealed record ClusterStatus(IReadOnlyList<NodeStatus> Nodes, IReadOnlyList<RecentEvent> Events);
