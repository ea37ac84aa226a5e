using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>
/// Updates a segment's τ² twice: given the coefficients, as in the paper, and given their whitened form. The first
/// mixes when the data pin the coefficients down, the second when the prior does.
/// </summary>
internal sealed class SmoothnessMove(SplinePrior prior, SplineNoise proposed)
{
    private const double LowestProposalShape = 0.5;

    private readonly AlignedBuffer _scratch = new(prior.Order);

    /// <summary>
    /// τ² given β is inverse gamma with shape M/2 − 1 and scale Σβ²/2, cut off at the prior's limit. For M ≤ 2 that
    /// shape is not positive, so a neighbouring one is proposed, with the ratio (drawn/τ²)^(proposalShape − shape).
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void GivenCoefficients(SplineNoise segment, RandomStream random)
    {
        var shape = (0.5 * prior.Bases) - 1;
        var proposalShape = Math.Max(shape, LowestProposalShape);
        var drawn = 0.5 * prior.SumOfSquares(segment.Coefficients, _scratch) / random.Gamma(proposalShape);
        var isAllowed = drawn > 0 && drawn <= prior.MaxTauSquared;
        var accepted = isAllowed && random.Accepts((proposalShape - shape) * Math.Log(drawn / segment.TauSquared));

        // Whitening anew either way makes the state a function of τ² and c, which is all that a checkpoint holds.
        segment.Attach(segment.Approximation, accepted ? drawn : segment.TauSquared);
        segment.SetCoefficients(segment.Coefficients, segment.LogLikelihood);
    }

    /// <summary>
    /// An independence proposal for log τ², which transports the coefficients. Its ratio is
    /// target(proposed) × proposal(current τ²) / (target(current) × proposal(proposed τ²)).
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public bool GivenWhitened(SplineNoise current, RandomStream random)
    {
        var proposal = current.Approximation.Smoothness;
        var logTauSquared = proposal.Draw(random);
        proposed.AttachLike(current, Math.Exp(logTauSquared));
        proposed.SetWhitened(current.Whitened);
        var logProposalRatio = proposal.LogDensity(Math.Log(current.TauSquared)) - proposal.LogDensity(logTauSquared);
        var accepted = random.Accepts(proposed.LogTarget - current.LogTarget + logProposalRatio);
        if (accepted)
        {
            current.Become(proposed);
        }

        return accepted;
    }
}
