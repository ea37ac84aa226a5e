using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>Takes steps of a <see cref="ZeroWalk"/>, each with A and σ² drawn beneath the new zeros. After a shift A stays near its place, since near a unit root its proposal is poor.</summary>
/// <remarks>
/// The first decision is on the walk's own ratio. The second corrects for its evidence, by
/// <code>
///   excess(new) / excess(old),  where excess = collapsed / (evidence(C) × proposal(A | C))
/// </code>
/// </remarks>
internal sealed class ZeroMoves(ArmaPrior prior)
{
    private const int Tries = 12;
    private const double ShortestStep = 0.05;

    private readonly ZeroWalk _walk = new(prior);
    private ArmaPoint _proposed = new(prior);

    /// <summary>Added to the log posterior for each order of C. It is zero in a chain.</summary>
    public double Tilt { get; init; }

    [MethodImpl(Lanes.Hot)]
    public void Update(ArmaNoise segment, RandomStream random, MoveTally moves)
    {
        if (!_walk.Start(segment.Point.Filter, segment.Likelihood, segment.Proposal.Factors))
        {
            return;
        }

        for (var i = 0; i < Tries; i++)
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
        var logRatio = _walk.Propose(filter, random) + (Tilt * (filter.Ma.Order - segment.Point.Filter.Ma.Order));
        if (!DelayedAcceptance.Passes(logRatio, random, out var remainder))
        {
            return false;
        }

        var (poles, ar) = (_walk.ProposedPoles, segment.Point.Filter.Ar);
        var isStationary = _walk.WasShift
            ? poles.Follow(_walk.Poles, ar, Math.Pow(ShortestStep, random.Uniform()), random, filter)
            : poles.Draw(random, filter);
        if (!isStationary)
        {
            return false;
        }

        // A shift draws no order.
        remainder += _walk.WasShift ? poles.LogProbability(ar.Order) - _walk.Poles.LogProbability(ar.Order) : 0;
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
