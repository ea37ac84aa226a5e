using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Evidence;

/// <summary>
/// The likelihood integrated over the number of segments, the cuts and each segment's parameters, by one bridge. The
/// proposal draws a partition from a density fitted to the chains, then each segment from its model's own proposal.
/// </summary>
internal sealed class PartitionEvidence(ISegmentModel model, PartitionPrior prior, RandomStream random)
{
    public const int UsualFewestProposals = 200;

    private readonly ISegment _segment = model.CreateSegment();

    public EvidenceEstimate Estimate(
        IReadOnlyList<IReadOnlyList<Draw>> chains,
        int fewestProposals = UsualFewestProposals
    )
    {
        // The density is fitted to the first half of each chain and bridged on the second, or it would flatter itself.
        var half = chains[0].Count / 2;
        var density = new PartitionDensity(chains.SelectMany(chain => chain.Take(half)), prior);
        var atPosterior = chains
            .Select(chain => chain.Skip(half).Select(draw => LogWeight(draw, density)).ToArray())
            .ToArray();

        // In sorted order, neighbouring proposals share segments, which the model's cache then still holds.
        var atProposal = Enumerable
            .Range(0, Math.Max(chains.Count * half, fewestProposals))
            .Select(_ => density.Draw(random))
            .Order(new PartitionDensity.CutsComparer())
            .Select(cuts => LogWeightOfFreshDraw(cuts, density))
            .ToArray();
        return BridgeSampling.Estimate(atPosterior, atProposal);
    }

    [MethodImpl(Lanes.Hot)]
    private double LogWeight(Draw draw, PartitionDensity density)
    {
        var total = prior.LogProbability(draw.Cuts) + draw.LogLikelihood;
        for (var j = 0; j < draw.Segments; j++)
        {
            _segment.Read(prior.Segment(draw.Cuts, j), draw.Segment(j));
            total += _segment.LogWeight;
        }

        return total - density.LogProbability(draw.Cuts);
    }

    [MethodImpl(Lanes.Hot)]
    private double LogWeightOfFreshDraw(int[] cuts, PartitionDensity density)
    {
        var total = prior.LogProbability(cuts);
        for (var j = 0; j <= cuts.Length && double.IsFinite(total); j++)
        {
            _segment.Draw(prior.Segment(cuts, j), random);
            total += _segment.LogWeight;
        }

        return double.IsFinite(total) ? total - density.LogProbability(cuts) : double.NegativeInfinity;
    }
}
