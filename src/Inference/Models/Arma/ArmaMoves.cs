using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// The moves of one ARMA segment. Each proposes a filter and then draws σ² given it, so each ratio is
/// <code>
///   collapsed(new) × proposal(old | new) / (collapsed(old) × proposal(new | old))
/// </code>
/// with <see cref="ArmaPoint.LogCollapsed"/>. Draws from the segment's fixed proposal jump between distant orders. The
/// other moves need no such proposal, and so also work where it is poor.
/// </summary>
internal sealed class ArmaMoves(ArmaPrior prior)
{
    // A local step goes this share of the way to the expansion's mode. At 1 it is an independent draw from the expansion.
    private static readonly double[] s_shares = [1, 1, 0.4, 0.1];

    // Each of these is taken forwards or backwards. Adding to both orders brings in roots that nearly cancel.
    private static readonly Orders[] s_orderSteps =
    [
        new(1, 0),
        new(1, 0),
        new(2, 0),
        new(0, 1),
        new(0, 1),
        new(1, 1),
        new(1, 1),
        new(2, 2),
        new(1, -1),
    ];

    // A reflection's inverse tanh takes a normal step, whose size is log-uniform from 1/√n to this.
    private const double WidestTurn = 2;

    private const int MostAdded = 3;
    private const int MaOneIn = 3;

    private readonly ArmaExpansion _expansion = new(prior);
    private readonly ArmaFilter _base = new(prior.Bases);
    private readonly double[] _coefficients = new double[prior.Bases];
    private ArmaPoint _proposed = new(prior);

    /// <summary>An independent draw from the segment's proposal, whose ratio is that of the weights.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Redraw(ArmaNoise segment, RandomStream random)
    {
        segment.DrawInto(_proposed, random);
        return Decide(segment, segment.LogWeightOf(_proposed) - segment.LogWeight, random);
    }

    /// <summary>A step at the same orders that leaves the expansion about the present filter unchanged.</summary>
    public bool Step(ArmaNoise segment, RandomStream random) =>
        Newton(segment, segment.Point.Filter.Orders, s_shares[random.Below(s_shares.Length)], random);

    /// <summary>A change to neighbouring orders, drawn from the expansion about the filter cut or padded to them.</summary>
    public bool ChangeOrders(ArmaNoise segment, int highestArOrder, RandomStream random)
    {
        var step = s_orderSteps[random.Below(s_orderSteps.Length)];
        var sign = (2 * random.Below(2)) - 1;
        var (p, q) = segment.Point.Filter.Orders;
        var orders = new Orders(p + (sign * step.Ar), q + (sign * step.Ma));
        return orders.Ar <= highestArOrder
            && prior.Allows(orders, segment.Extent.Length)
            && Newton(segment, orders, share: 1, random);
    }

    /// <summary>
    /// A random walk of one reflection's inverse tanh, which can move along the unit circle's edge where no ellipsoid
    /// fits. Its proposal density, in the coefficients, is 1/((1 − k²) × Jacobian) times a symmetric one.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public bool TurnReflection(ArmaNoise segment, RandomStream random)
    {
        var current = segment.Point;
        var filter = _proposed.Filter;
        var orders = current.Filter.Orders;
        if (orders.Total == 0)
        {
            return false;
        }

        filter.CopyFrom(current.Filter, orders);
        var chosen = random.Below(orders.Total);
        var polynomial = chosen < orders.Ar ? filter.Ar : filter.Ma;
        var index = chosen < orders.Ar ? chosen : chosen - orders.Ar;
        var size = WidestTurn * Math.Pow(WidestTurn * Math.Sqrt(segment.Extent.Length), -random.Uniform());
        var old = polynomial.Reflections[index];
        var turned = Math.Tanh(Math.Atanh(old) + (size * random.Normal()));
        if (!Polynomial.IsReflection(turned))
        {
            return false;
        }

        polynomial.SetReflection(index, turned);
        _proposed.Complete(segment.Likelihood.Score(filter), random);
        var logProposalRatio =
            Math.Log((1 - turned) * (1 + turned) / ((1 - old) * (1 + old)))
            + filter.LogJacobian
            - current.Filter.LogJacobian;
        return Decide(segment, _proposed.LogCollapsed - current.LogCollapsed + logProposalRatio, random);
    }

    /// <summary>
    /// Adds a few small reflections to the end of one polynomial, or takes them away, and leaves the rest. The proposal
    /// density of those that are added, in the coefficients, is theirs over the growth of the Jacobian.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public bool ChangeLength(ArmaNoise segment, int highestArOrder, RandomStream random)
    {
        var current = segment.Point;
        var (p, q) = current.Filter.Orders;
        var isAr = random.Below(MaOneIn) > 0;
        var change = (1 + random.Below(MostAdded)) * ((2 * random.Below(2)) - 1);
        var orders = isAr ? new Orders(p + change, q) : new Orders(p, q + change);
        if (orders.Ar > highestArOrder || !prior.Allows(orders, segment.Extent.Length))
        {
            return false;
        }

        var filter = _proposed.Filter;
        filter.CopyFrom(current.Filter, orders);
        var longer = change > 0 ? filter : current.Filter;
        var polynomial = isAr ? longer.Ar : longer.Ma;
        double logOfAdded = 0;
        for (var index = polynomial.Order - Math.Abs(change); index < polynomial.Order; index++)
        {
            var deviation = prior.DeviationOfSmall(index + 1, segment.Extent.Length);
            if (change > 0)
            {
                polynomial.SetReflection(index, Math.Tanh(deviation * random.Normal()));
            }

            var k = polynomial.Reflections[index];
            logOfAdded += Normal.PDFLn(0, deviation, Math.Atanh(k)) - Math.Log((1 - k) * (1 + k));
        }

        _proposed.Complete(segment.Likelihood.Score(filter), random);
        var logProposalRatio = filter.LogJacobian - current.Filter.LogJacobian - (Math.Sign(change) * logOfAdded);
        return Decide(segment, _proposed.LogCollapsed - current.LogCollapsed + logProposalRatio, random);
    }

    /// <summary>
    /// Draws a point from the expansion of a likelihood about a segment's filter, and returns the log of the whole ratio. That
    /// likelihood may be of another residual. The way back is expanded on the segment's own.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private double ProposeByNewton(
        ArmaNoise from,
        IArmaLikelihood likelihood,
        ArmaPoint proposed,
        Orders orders,
        double share,
        RandomStream random
    )
    {
        var current = from.Point;
        var spread = Math.Sqrt(share * (2 - share));
        if (!Aim(current.Filter, orders, share, likelihood).IsUsable)
        {
            return double.NegativeInfinity;
        }

        _expansion.Shape.DrawNormal(random, spread, _coefficients);
        var logForth = _expansion.Shape.LogNormal(_coefficients, spread);
        if (!proposed.Filter.SetCoefficients(orders, _coefficients))
        {
            return double.NegativeInfinity;
        }

        var scoreBack = Aim(proposed.Filter, current.Filter.Orders, share, from.Likelihood);
        if (!scoreBack.IsUsable)
        {
            return double.NegativeInfinity;
        }

        current.Filter.WriteCoefficients(_coefficients);
        var logBack = _expansion.Shape.LogNormal(_coefficients, spread);

        // With the orders and the samples unchanged, the way back has scored the proposed filter already.
        var isScored = orders == current.Filter.Orders && likelihood == from.Likelihood;
        proposed.Complete(isScored ? scoreBack : likelihood.Score(proposed.Filter), random);
        return proposed.LogCollapsed - current.LogCollapsed + logBack - logForth;
    }

    private bool Newton(ArmaNoise segment, Orders orders, double share, RandomStream random) =>
        Decide(segment, ProposeByNewton(segment, segment.Likelihood, _proposed, orders, share, random), random);

    private ArmaScore Aim(ArmaFilter from, Orders orders, double share, IArmaLikelihood likelihood)
    {
        _base.CopyFrom(from, orders);
        var score = _expansion.Expand(_base, likelihood);
        if (score.IsUsable)
        {
            _expansion.Centre(_base, share);
        }

        return score;
    }

    private bool Decide(ArmaNoise segment, double logRatio, RandomStream random)
    {
        var accepted = random.Accepts(logRatio);
        if (accepted)
        {
            (segment.Point, _proposed) = (_proposed, segment.Point);
        }

        return accepted;
    }
}
