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
    public void Begin(PreparingStep step)
    {
        Cancellation.ThrowIfCancellationRequested();
        OnStep?.Invoke(step);
    }
}
