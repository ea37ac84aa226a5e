namespace SdeCluster.Inference.Preparing;

/// <summary>The steps of preparing a series, in order. Messages carry their numbers.</summary>
internal enum PreparingStep
{
    Starting,
    ReplacingOutliers,
    FillingGaps,
    FindingChanges,
    FindingSharedChanges,
}

/// <summary>Lets a caller follow the preparing of a series, and stop it between its steps.</summary>
internal readonly record struct PreparingProgress(Action<PreparingStep>? OnStep, CancellationToken Cancellation)
{
    /// <summary>Looks for no cycles, so that the problem suits the stored draws of a release whose chains sampled the lines.</summary>
    public bool LeavesLinesToChains { get; init; }

    public void Begin(PreparingStep step)
    {
        Cancellation.ThrowIfCancellationRequested();
        OnStep?.Invoke(step);
    }
}
