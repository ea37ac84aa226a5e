using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>All that the joint inference knows of one channel. An instance keeps caches, and serves one thread at a time.</summary>
internal interface IChannel
{
    /// <summary>The cuts that it would have by itself, roughly. A search starts from them.</summary>
    IReadOnlyList<int> OwnCuts { get; }

    /// <summary>The log Bayes factor of cutting a segment at one sample, against leaving it whole. Minus infinity if a part would be too short.</summary>
    double LogFactor(Extent segment, int cut);
}
