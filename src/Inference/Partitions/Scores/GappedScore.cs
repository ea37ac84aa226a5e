using SdeCluster.Inference.Models;
using SdeCluster.Inference.Partitions.Search;

namespace SdeCluster.Inference.Partitions.Scores;

/// <summary>A score that reads a series with its gaps shortened and filled, and is asked in the samples of the real one.</summary>
/// <param name="shortened">Made on the shortened series.</param>
/// <param name="gaps">How it was shortened.</param>
/// <param name="limits">Knows how many observed samples a segment needs.</param>
internal sealed class GappedScore(IChangeScore shortened, ShortenedGaps gaps, PartitionPrior limits) : IChangeScore
{
    public bool IsLikelihood => shortened.IsLikelihood;

    public IEnumerable<int> Seeds() => shortened.Seeds().Select(gaps.RealCut);

    public double[] LogFactors(Extent window)
    {
        var own = new Extent(gaps.ShortenedCut(window.Start), gaps.ShortenedCut(window.End));
        var ofOwn = own.Length > 0 ? shortened.LogFactors(own) : [];
        var factors = new double[window.Length];
        for (var cut = window.Start; cut < window.End; cut++)
        {
            var at = gaps.ShortenedCut(cut) - own.Start;
            var isAllowed =
                at < own.Length
                && limits.HasEnoughObserved(window with { End = cut })
                && limits.HasEnoughObserved(window with { Start = cut });
            factors[cut - window.Start] = isAllowed ? ofOwn[at] : double.NegativeInfinity;
        }

        // The samples cannot tell where in a gap a cut lies.
        foreach (var gap in limits.Gaps.Runs(window).Where(gap => gap.Length > ShortenedGaps.Bridge))
        {
            var inGap = factors.AsSpan(gap.Start - window.Start, gap.Length);
            var level = Numerics.LogSpace.Sum(inGap) - Math.Log(gap.Length);
            foreach (ref var factor in inGap)
            {
                factor = double.IsFinite(factor) ? level : factor;
            }
        }

        return factors;
    }
}
