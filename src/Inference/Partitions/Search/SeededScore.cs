using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Search;

/// <summary>A score whose search starts from cuts that are already known.</summary>
internal sealed class SeededScore(IChangeScore score, int[] seeds) : IChangeScore
{
    public bool IsLikelihood => score.IsLikelihood;

    public IEnumerable<int> Seeds() => seeds;

    public double[] LogFactors(Extent window) => score.LogFactors(window);
}
