using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Evidence;

/// <summary>
/// L(M), integrated over the number of segments, the cuts, τ² and the coefficients, by one bridge. The proposal draws
/// a partition from a density fitted to the chains, then each segment from its Laplace approximation.
/// </summary>
internal sealed class SplineEvidence(PartitionState state, RandomStream random)
{
    private readonly double[] _coefficients = new double[state.Spline.Order];

    public EvidenceEstimate Estimate(IReadOnlyList<IReadOnlyList<Draw>> chains)
    {
        // The density is fitted to the first half of each chain and bridged on the second, or it would flatter itself.
        var half = chains[0].Count / 2;
        var partitions = new PartitionDensity(chains.SelectMany(chain => chain.Take(half)), state.Prior);
        var atPosterior = chains
            .Select(chain =>
                chain.Skip(half).Select(draw => LogWeight(draw) - partitions.LogProbability(draw.Cuts)).ToArray()
            )
            .ToArray();

        // In sorted order, neighbouring proposals share segments, which the cache then still holds.
        var proposals = Enumerable
            .Range(0, Math.Max(chains.Count * half, 200))
            .Select(_ => partitions.Draw(random))
            .Order(new PartitionDensity.CutsComparer());
        return BridgeSampling.Estimate(
            atPosterior,
            [
                .. proposals.Select(cuts =>
                    double.MaxNumber(
                        LogWeightOfFreshDraw(cuts) - partitions.LogProbability(cuts),
                        double.NegativeInfinity
                    )
                ),
            ]
        );
    }

    [MethodImpl(Lanes.Hot)]
    private double LogWeight(Draw draw)
    {
        var total = state.Prior.LogProbability(draw.Cuts) + draw.LogLikelihood;
        var segment = state.Proposed(0);
        for (var j = 0; j < draw.Segments; j++)
        {
            var parameters = draw.Segment(j);
            for (var k = 0; k < _coefficients.Length; k++)
            {
                _coefficients[k] = parameters[k + 1];
            }

            segment.Attach(state.Approximate(draw.Cuts, j), Math.Min(parameters[0], state.Spline.MaxTauSquared));
            segment.SetCoefficients(_coefficients, logLikelihood: 0);
            total += segment.LogWeight;
        }

        return total;
    }

    [MethodImpl(Lanes.Hot)]
    private double LogWeightOfFreshDraw(int[] cuts)
    {
        var total = state.Prior.LogProbability(cuts);
        var segment = state.Proposed(0);
        for (var j = 0; j <= cuts.Length && double.IsFinite(total); j++)
        {
            segment.Draw(state.Approximate(cuts, j), random);
            total += segment.LogWeight;
        }

        return double.IsFinite(total) ? total : double.NegativeInfinity;
    }
}
