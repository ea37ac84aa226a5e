namespace SdeCluster.Inference.Results;

/// <summary>What a sweep found for the channels of one recording.</summary>
public sealed record JointResult
{
    /// <summary>The changes, and which channels have each.</summary>
    public required SharedChanges Shared { get; init; }

    /// <summary>Each channel's own result, in the order given.</summary>
    public required IReadOnlyList<SweepResult> Channels { get; init; }
}
