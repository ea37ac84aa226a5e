namespace SdeCluster.Coordinator.Upkeep;

/// <summary>What the operator lets a coordinator do by itself.</summary>
public sealed record UpkeepOptions
{
    /// <summary>A sweep is deleted this long after it ends. Null keeps it for good.</summary>
    public TimeSpan? Retention { get; init; }

    public NotifyRules Notify { get; init; } = new([]);
}
