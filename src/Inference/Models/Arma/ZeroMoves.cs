using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>Takes steps of a <see cref="ZeroWalk"/>, each with A and σ² drawn afresh beneath the new zeros.</summary>
/// <remarks>
/// The first decision is on the walk's own ratio. The second corrects for its evidence, by
/// <code>
///   excess(new) / excess(old),  where excess = collapsed / (evidence(C) × proposal(A | C))
/// </code>
/// </remarks>
internal sealed class ZeroMoves(ArmaPrior prior)
{
    private readonly ZeroWalk _walk = new(prior);
    private ArmaPoint _proposed = new(prior);

    [MethodImpl(Lanes.Hot)]
    public void Update(ArmaNoise segment, int tries, RandomStream random, MoveTally moves)
    {
        if (!_walk.Start(segment.Point.Filter, segment.Likelihood, segment.Proposal.Factors))
        {
            return;
        }

        for (var i = 0; i < tries; i++)
        {
            var accepted = Try(segment, random);
            moves.Record(_walk.WasShift ? Move.ZeroShift : Move.Zeros, accepted);
        }
    }

    private static double LogExcess(ArmaPoint point, PoleProposal poles) =>
        point.LogCollapsed - poles.LogEvidence - poles.LogDensity(point.Filter.Ar);

    [MethodImpl(Lanes.Hot)]
    private bool Try(ArmaNoise segment, RandomStream random)
    {
        var filter = _proposed.Filter;
        if (
            !DelayedAcceptance.Passes(_walk.Propose(filter, random), random, out var remainder)
            || !_walk.ProposedPoles.Draw(random, filter)
        )
        {
            return false;
        }

        _proposed.Complete(segment.Likelihood.Score(filter), random);
        var accepted = random.Accepts(
            remainder + LogExcess(_proposed, _walk.ProposedPoles) - LogExcess(segment.Point, _walk.Poles)
        );
        if (accepted)
        {
            (segment.Point, _proposed) = (_proposed, segment.Point);
            _walk.Accept();
        }

        return accepted;
    }
}
