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

/// <summary>What only the leading coordinator knows of the nodes.</summary>
/// <param name="Leading">Its own id.</param>
/// <param name="Nodes">By id.</param>
internal sealed record ClusterLoad(string Leading, IReadOnlyDictionary<string, NodeLoad> Nodes);

internal sealed record NodeLoad(int Threads, int Chains, long MemoryBytes, double IterationsPerSecond);

/// <summary>The database has not answered since this time.</summary>
internal sealed record Outage(DateTimeOffset Since, string Cause)
{
    internal string Description =>
        $"The database has been unavailable since {Since.UtcDateTime:yyyy-MM-dd HH:mm:ss}Z: {Cause}. Nothing stored is lost, and work goes on once it answers and has room.";
}

/// <param name="Nodes">The members, and some that have gone and not come back.</param>
/// <param name="Events">The latest first.</param>
internal sealed record ClusterStatus(IReadOnlyList<NodeStatus> Nodes, IReadOnlyList<RecentEvent> Events)
{
    /// <summary>Null while the database answers. In an outage the nodes' loads may be unknown, and are then 0.</summary>
    public Outage? DatabaseOutage { get; init; }
}
