using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>An independent draw from a mixture: the segment's own proposal, or zeros from its <see cref="ZeroArchive"/> with A drawn beneath them.</summary>
internal sealed class ArchiveMove(ArmaPrior prior)
{
    private const double ShareOfArchive = 0.75;
    private const int Tries = 4;

    private readonly PoleProposal _poles = new(prior);
    private readonly ArmaFilter _scratch = new(ArmaFilter.HighestMixedOrder);
    private readonly Zeros _zeros = new();
    private ArmaPoint _proposed = new(prior);

    /// <summary>Whether any of a few tries was accepted.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Try(ArmaNoise segment, ZeroArchive archive, RandomStream random)
    {
        var (logWeight, hasMoved) = (LogWeight(segment, segment.Point, archive), false);
        for (var i = 0; i < Tries; i++)
        {
            if (!Draw(segment, archive, random))
            {
                continue;
            }

            var proposed = LogWeight(segment, _proposed, archive);
            if (random.Accepts(proposed - logWeight))
            {
                (segment.Point, _proposed, logWeight, hasMoved) = (_proposed, segment.Point, proposed, true);
            }
        }

        return hasMoved;
    }

    private bool Draw(ArmaNoise segment, ZeroArchive archive, RandomStream random)
    {
        if (archive.Count == 0 || random.Uniform() > ShareOfArchive)
        {
            segment.DrawInto(_proposed, random);
            return _proposed.Score.IsUsable;
        }

        var filter = _proposed.Filter;
        archive.Draw(random, _zeros);
        if (
            !_zeros.WriteTo(filter.Ma)
            || !_poles.Fit(filter, _zeros, segment.Likelihood)
            || !_poles.Draw(random, filter)
        )
        {
            return false;
        }

        _proposed.Complete(segment.Likelihood.Score(filter), random);
        return _proposed.Score.IsUsable;
    }

    [MethodImpl(Lanes.Hot)]
    private double LogWeight(ArmaNoise segment, ArmaPoint point, ZeroArchive archive)
    {
        var filter = point.Filter;
        var logDensity = Math.Log(1 - ShareOfArchive) + segment.Proposal.LogDensity(filter);
        if (
            archive.Count > 0
            && filter.Ma.Order > 0
            && _zeros.Find(filter.Ma)
            && archive.LogDensity(_zeros) is > double.NegativeInfinity and var ofZeros
        )
        {
            _scratch.CopyFrom(filter, filter.Orders);
            if (_poles.Fit(_scratch, _zeros, segment.Likelihood))
            {
                logDensity = LogSpace.Sum(
                    logDensity,
                    Math.Log(ShareOfArchive) + ofZeros + _poles.LogDensity(filter.Ar)
                );
            }
        }

        return point.LogCollapsed - logDensity;
    }
}
