using SdeCluster.Inference.Models;

namespace SdeCluster.Inference.Partitions.Joint;

/// <summary>A channel that is read with its gaps shortened and filled, and asked in the samples of the recording.</summary>
/// <param name="shortened">Made on the shortened series.</param>
/// <param name="gaps">How it was shortened.</param>
/// <param name="prior">Knows how many observed samples a segment needs.</param>
internal sealed class GappedChannel(IChannel shortened, ShortenedGaps gaps, PartitionPrior prior) : IChannel
{
    public IReadOnlyList<int> OwnCuts => [.. shortened.OwnCuts.Select(gaps.RealCut)];

    public double LogFactor(Extent segment, int cut)
    {
        if (
            !prior.HasEnoughObserved(segment with { End = cut })
            || !prior.HasEnoughObserved(segment with { Start = cut })
        )
        {
            return double.NegativeInfinity;
        }

        var own = new Extent(gaps.ShortenedCut(segment.Start), gaps.ShortenedCut(segment.End));
        return shortened.LogFactor(own, gaps.ShortenedCut(cut));
    }
}
