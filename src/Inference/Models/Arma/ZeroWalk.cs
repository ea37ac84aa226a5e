using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Steps that add, remove, replace or shift one factor of C, with A integrated out. The poles follow the zeros at once, so
/// these steps cross the narrow, curved ridges of roots that nearly cancel.
/// </summary>
internal sealed class ZeroWalk(ArmaPrior prior)
{
    // A shorter segment leaves too few rows for the regression that gives A.
    private const int ShortestSegment = 40;

    private readonly ArmaFilter _scratch = new(ArmaFilter.HighestMixedOrder);
    private IArmaLikelihood _likelihood = null!;
    private ZeroProposal _factors = null!;
    private Zeros _zeros = new();
    private Zeros _proposedZeros = new();
    private Kind _kind;

    private enum Kind
    {
        Add,
        Remove,
        Replace,
        Shift,
    }

    /// <summary>Beneath the zeros where the walk stands.</summary>
    public PoleProposal Poles { get; private set; } = new(prior);

    /// <summary>Beneath the zeros that were last proposed.</summary>
    public PoleProposal ProposedPoles { get; private set; } = new(prior);

    /// <summary>The last proposal only moved a factor a little.</summary>
    public bool WasShift => _kind == Kind.Shift;

    /// <summary>False if the walk cannot start from this filter's zeros.</summary>
    public bool Start(ArmaFilter filter, IArmaLikelihood likelihood, ZeroProposal factors)
    {
        if (filter.Ar.Order > ArmaFilter.HighestMixedOrder || likelihood.Length < ShortestSegment)
        {
            return false;
        }

        _likelihood = likelihood;
        _factors = factors;
        _scratch.CopyFrom(filter, filter.Orders);
        return _zeros.Find(filter.Ma) && Poles.Fit(_scratch, _zeros, likelihood);
    }

    /// <summary>
    /// Sets a filter's C to a step from here, and returns the log of
    /// <code>
    ///   evidence(new C) × Jacobian(new zeros) × proposal(back) / (evidence(C) × Jacobian(zeros) × proposal(forth))
    /// </code>
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double Propose(ArmaFilter filter, RandomStream random)
    {
        _kind = (Kind)random.Below((int)Kind.Shift + 1);
        if (_kind != Kind.Add && _zeros.Count == 0)
        {
            return double.NegativeInfinity;
        }

        var logProposalRatio = ProposeZeros(random);
        var isUsable =
            prior.Allows(new Orders(0, _proposedZeros.Order), _likelihood.Length)
            && _proposedZeros.WriteTo(filter.Ma)
            && ProposedPoles.Fit(filter, _proposedZeros, _likelihood);
        return isUsable
            ? ProposedPoles.LogEvidence
                - Poles.LogEvidence
                + _proposedZeros.LogJacobian
                - _zeros.LogJacobian
                + logProposalRatio
            : double.NegativeInfinity;
    }

    public void Accept()
    {
        (_zeros, _proposedZeros) = (_proposedZeros, _zeros);
        (Poles, ProposedPoles) = (ProposedPoles, Poles);
    }

    /// <summary>Sets a filter to the present zeros and poles drawn beneath them. False if those are not stationary.</summary>
    public bool Draw(ArmaFilter filter, RandomStream random) => _zeros.WriteTo(filter.Ma) && Poles.Draw(random, filter);

    // Returns log(proposal(back) / proposal(forth)).
    [MethodImpl(Lanes.Hot)]
    private double ProposeZeros(RandomStream random)
    {
        _proposedZeros.CopyFrom(_zeros);
        if (_kind == Kind.Add)
        {
            return AddFactor(random) - Math.Log(_zeros.Count + 1);
        }

        var chosen = random.Below(_zeros.Count);
        var old = _zeros[chosen];
        _proposedZeros.RemoveAt(chosen);
        if (_kind == Kind.Shift)
        {
            _proposedZeros.Add(ZeroProposal.Shift(old, _likelihood.Length, random, out var logProposalRatio));
            return logProposalRatio;
        }

        return _factors.LogDensity(old) + (_kind == Kind.Replace ? AddFactor(random) : Math.Log(_zeros.Count));
    }

    private double AddFactor(RandomStream random)
    {
        var factor = _factors.Draw(random);
        _proposedZeros.Add(factor);
        return -_factors.LogDensity(factor);
    }
}
