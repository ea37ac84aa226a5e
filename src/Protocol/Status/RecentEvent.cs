namespace SdeCluster.Protocol.Status;

internal enum EventKind
{
    /// <summary>Anything else that a process says of itself.</summary>
    Notice,
    Warning,
    Error,
    SweepSubmitted,
    SweepPaused,
    SweepResumed,
    SweepCancelled,
    SweepFinished,
    SweepFailed,
    SweepDeleted,
    SweepChanged,
    TimeRanOut,
    NotificationSent,
    NotificationFailed,
    ChainFailed,
    ChainAbandoned,
    ChainRestarted,
    NodeJoined,
    NodeLeft,
    NodeUnreachable,
    NodeReachable,
    NodeLost,
    CoordinatorLeading,
    DatabaseFailed,
    DatabaseReturned,
}

/// <summary>A line of a cluster's story. </summary>
internal sealed record RecentEvent(DateTimeOffset Time, string Text, EventKind Kind)
{
    /// <summary>The id of the sweep that it is about.</summary>
    public string? Sweep { get; init; }

    /// <summary>The address of the member that it is about.</summary>
    public string? Node { get; init; }

    internal string Line => $"{Time.UtcDateTime:yyyy-MM-dd HH:mm:ss}Z {Text}";
}
