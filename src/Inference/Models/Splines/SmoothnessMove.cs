using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// Updates a segment's τ² twice: given the coefficients, as in the paper, and given their whitened form. The first
/// mixes when the data pin the coefficients down, the second when the prior does.
/// </summary>
internal sealed class SmoothnessMove(PartitionState state, RandomStream random)
{
    private readonly AlignedBuffer _scratch = new(state.Spline.Order);

    /// <summary>τ² given β is inverse gamma with shape M/2 − 1 and scale Σβ²/2, cut off at the prior's limit.</summary>
    [MethodImpl(Lanes.Hot)]
    public void GivenCoefficients(int j)
    {
        var segment = state[j];
        var shape = (0.5 * state.Spline.Bases) - 1;

        // For M ≤ 2 that shape is not positive, so a neighbouring one is proposed and corrected for.
        var proposalShape = Math.Max(shape, 0.5);
        var proposed = 0.5 * state.Spline.SumOfSquares(segment.Coefficients, _scratch) / random.Gamma(proposalShape);
        var accepted =
            proposed > 0
            && proposed <= state.Spline.MaxTauSquared
            && random.Accepts((proposalShape - shape) * Math.Log(proposed / segment.TauSquared));

        // Whitening anew either way makes the state a function of τ² and c, which is all that a checkpoint holds.
        segment.Attach(segment.Approximation, accepted ? proposed : segment.TauSquared);
        segment.SetCoefficients(segment.Coefficients, segment.LogLikelihood);
    }

    /// <summary>An independence proposal for log τ², which carries the coefficients along.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool GivenWhitened(int j)
    {
        var current = state[j];
        var proposed = state.Proposed(0);
        var proposal = current.Approximation.Smoothness;
        var logTauSquared = proposal.Draw(random);
        proposed.Attach(current.Approximation, Math.Exp(logTauSquared));
        proposed.SetWhitened(current.Whitened);

        var logProposalRatio = proposal.LogDensity(Math.Log(current.TauSquared)) - proposal.LogDensity(logTauSquared);
        var accepted = random.Accepts(proposed.LogTarget - current.LogTarget + logProposalRatio);
        if (accepted)
        {
            state.Replace(j, 1, 1);
        }

        return accepted;
    }
}
