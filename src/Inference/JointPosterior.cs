using SdeCluster.Inference.Results;

namespace SdeCluster.Inference;

/// <summary>A joint sweep's result, with the draws of every channel. It holds them all in memory.</summary>
public sealed class JointPosterior
{
    internal JointPosterior(SharedChanges shared, IReadOnlyList<Posterior> channels)
    {
        Shared = shared;
        Channels = channels;
    }

    /// <summary>The changes, and which channels have each. They are settled before the chains run, and so have no draws.</summary>
    public SharedChanges Shared { get; }

    /// <summary>Each channel's own result and draws, in the order given.</summary>
    public IReadOnlyList<Posterior> Channels { get; }
}
