using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Evidence;

/// <summary>
/// The evidence between fixed cuts. The segments are then independent, and a bridge for each has far less error than one for
/// all, whose misfits would multiply. No density is fitted to the draws, so all of them are bridged.
/// </summary>
internal sealed class SegmentwiseEvidence(ISegmentModel model, Extent[] segments, RandomStream random)
{
    private const int MostDrawsAChain = 256;

    // Past this error the chains have found modes that the proposal lacks, and it is shown a few of their draws.
    private const double LargestError = 0.5;
    private const int DrawsShown = 12;

    private readonly ISegment _segment = model.CreateSegment();

    public EvidenceEstimate Estimate(IReadOnlyList<IReadOnlyList<Draw>> chains, int fewestProposals)
    {
        var stride = 1 + ((chains[0].Count - 1) / MostDrawsAChain);
        var thinned = chains.Select(chain => chain.Where((_, i) => i % stride == 0).ToArray()).ToArray();
        var proposals = Math.Max(thinned.Sum(chain => chain.Length), fewestProposals);
        var estimates = new List<EvidenceEstimate>();
        foreach (var (j, extent) in segments.Index())
        {
            var own = Array.ConvertAll(thinned, chain => Array.ConvertAll(chain, draw => draw.Segment(j).ToArray()));
            var estimate = Bridge(extent, own, proposals);
            if (!(estimate.Error < LargestError) && model.Reach(extent, Spread([.. own.SelectMany(chain => chain)])))
            {
                estimate = Bridge(extent, own, proposals);
            }

            estimates.Add(estimate);
        }

        return new EvidenceEstimate(
            estimates.Sum(estimate => estimate.LogEvidence),
            Math.Sqrt(estimates.Sum(estimate => estimate.Error * estimate.Error))
        );
    }

    private static float[][] Spread(float[][] draws) =>
        [.. Enumerable.Range(0, DrawsShown).Select(i => draws[i * draws.Length / DrawsShown])];

    private EvidenceEstimate Bridge(Extent extent, float[][][] chains, int proposals) =>
        BridgeSampling.Estimate(
            Array.ConvertAll(chains, chain => Array.ConvertAll(chain, draw => LogWeight(extent, draw))),
            [.. Enumerable.Range(0, proposals).Select(_ => LogWeightOfFreshDraw(extent))]
        );

    // A draw holds only the sum of its segments' log likelihoods, so this one's is worked out again.
    [MethodImpl(Lanes.Hot)]
    private double LogWeight(Extent extent, ReadOnlySpan<float> parameters)
    {
        _segment.Read(extent, parameters);
        _segment.Keep(_segment, extent);
        return _segment.LogWeight;
    }

    [MethodImpl(Lanes.Hot)]
    private double LogWeightOfFreshDraw(Extent extent)
    {
        _segment.Draw(extent, random);
        return double.IsFinite(_segment.LogWeight) ? _segment.LogWeight : double.NegativeInfinity;
    }
}
