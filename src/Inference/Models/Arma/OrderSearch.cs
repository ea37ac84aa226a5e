using System.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Finds the orders that some samples support, and the posterior's mode at each. Autoregressions start from Burg's
/// estimates, a few mixed models from Hannan and Rissanen's, and the rest from a good neighbour or by adding
/// <see cref="PoleZeroInsertion"/>.
/// </summary>
internal sealed class OrderSearch(ArmaPrior prior, AutoregressionScan scan, IArmaLikelihood likelihood)
{
    // Orders whose evidence is this many nats below the best are left to the local moves.
    private const double Reach = 7;

    // Burg's guess at an evidence may be this far below what a proper fit finds.
    private const double Slack = 3;
    private const int MostModes = 40;
    private const int MostExplored = 12;
    private const int MostExtended = 2;

    // Half the Newton decrement, in nats, below which the mode is close enough for a proposal.
    private const double Tolerance = 0.02;
    private const int MostSteps = 30;

    // A start that is still this many promised gains short of mattering is given up.
    private const double Hope = 20;

    // A thorough search walks from the best few filters, unless they are this far behind, until so many walks in a row
    // have found nothing better. A long segment gets fewer steps.
    private const int Patience = 4;
    private const int MostWalks = 20;
    private const double HopelessForWalking = 40;
    private const int StepsAWalk = 800;
    private const int SampleStepsAWalk = 4_000_000;
    private const int StepsBetweenClimbs = 25;

    // A walk takes bolder steps than a chain would, since it only has to find the modes and not to weigh them.
    private const double Boldness = 2.5;
    private const int MostWidened = 8;

    private static readonly int[] s_rooms = [2, 0, 2, 4];

    private static readonly Orders[] s_seeds =
    [
        new(0, 1),
        new(1, 1),
        new(0, 2),
        new(2, 2),
        new(0, 4),
        new(3, 3),
        new(4, 2),
        new(4, 4),
        new(6, 4),
        new(0, 8),
        new(6, 6),
        new(8, 8),
    ];

    private static readonly Orders[] s_neighbours =
    [
        new(-1, 0),
        new(0, -1),
        new(1, 0),
        new(0, 1),
        new(-1, -1),
        new(1, 1),
        new(-1, 1),
        new(1, -1),
    ];

    private readonly ArmaExpansion _expansion = new(prior);
    private readonly Dictionary<Orders, ArmaMode> _found = [];

    // The best at each pair of orders of the modes that lie apart from the one that was found there.
    private readonly Dictionary<Orders, ArmaMode> _runnersUp = [];
    private readonly ZeroWalk _walk = new(prior);
    private readonly List<Complex> _narrow = [];
    private readonly ModeWidening _widening = new(prior, likelihood);
    private ArmaFilter _filter = new(prior.Bases);
    private ArmaFilter _trial = new(prior.Bases);
    private readonly HashSet<Orders> _estimated = [];
    private readonly HashSet<ArmaMode> _explored = [];
    private HannanRissanen? _starts;
    private double _best;

    /// <param name="samples">Of a segment.</param>
    /// <param name="extent">Where they lie.</param>
    /// <param name="isThorough">Also walks between modes at random and mends their shapes, which takes several times as long.</param>
    /// <param name="ofFilled">With gaps, what a search of the filled samples found. That is several times cheaper, so it does the rough work.</param>
    public ArmaProposal Fit(
        ReadOnlySpan<double> samples,
        Extent extent,
        bool isThorough = false,
        ArmaProposal? ofFilled = null
    )
    {
        Begin(samples, extent);
        if (ofFilled is not null)
        {
            ClimbFromEach(StartsFrom([ofFilled]));
            if (!isThorough)
            {
                return Finish(mendsShapes: false);
            }
        }

        _estimated.Clear();
        _starts =
            scan.Innovations.Length > ArmaFilter.HighestMixedOrder
                ? new HannanRissanen(samples[scan.Order..], scan.Innovations)
                : null;
        Array.ForEach(s_seeds, ClimbFromEstimate);
        _explored.Clear();
        ExploreNeighbours(MostExplored);
        ExploreAbout(_found.Values.Where(mode => mode.Orders.Ma > 0).MaxBy(mode => mode.LogEvidence));
        InsertPolesAndZeros(samples);
        if (isThorough)
        {
            Walk(samples);
        }

        return Finish(mendsShapes: isThorough);
    }

    /// <summary>A proposal, and the modes near some filters that its search did not find.</summary>
    public ArmaProposal Extend(ReadOnlySpan<double> samples, Extent extent, ArmaProposal known, ArmaFilter[] missed)
    {
        Begin(samples, extent);
        var modes = known.Modes.Concat(ClimbFrom(missed).Modes.Where(mode => mode.Orders.Ma > 0));
        return new ArmaProposal([.. modes.OrderByDescending(mode => mode.LogEvidence)], prior.AllOrders, known.Factors);
    }

    // Their leading modes. Their suggestions for zeros are kept too.
    private IEnumerable<ArmaFilter> StartsFrom(IReadOnlyList<ArmaProposal> known)
    {
        _narrow.AddRange(known.SelectMany(proposal => proposal.Factors.Suggestions));
        var modes = known.SelectMany(proposal => proposal.Modes.DistinctBy(mode => mode.Filter).Take(MostModes / 3));
        return modes.Select(mode => mode.Filter);
    }

    private ArmaProposal ClimbFrom(IEnumerable<ArmaFilter> starts)
    {
        ClimbFromEach(starts);
        return Finish(mendsShapes: true);
    }

    private void ClimbFromEach(IEnumerable<ArmaFilter> starts)
    {
        foreach (var start in starts.Where(start => start.Ma.Order > 0).OrderBy(start => start.Orders.Total))
        {
            _filter.CopyFrom(start, start.Orders);
            Climb();
        }
    }

    private void Begin(ReadOnlySpan<double> samples, Extent extent)
    {
        _found.Clear();
        _runnersUp.Clear();
        _narrow.Clear();
        _best = double.NegativeInfinity;
        likelihood.Bind(samples, extent);
        scan.Fit(samples, prior.Bases);
        ClimbFromBurg(0);
        ClimbFromBurg(scan.BestOrder);
        if (likelihood.Missing > 0)
        {
            DescendFromBurg();
        }
    }

    // Burg's evidences are of the filled samples. They lie on another scale, and can favour lags that only the filling has.
    // So each order is tried in turn, near the best and among the lowest.
    private void DescendFromBurg()
    {
        for (var order = 1; order <= Math.Min(scan.Order, ArmaFilter.HighestMixedOrder); order++)
        {
            ClimbFromBurg(order);
        }

        foreach (var step in (ReadOnlySpan<int>)[-1, 1])
        {
            for (var order = scan.BestOrder + step; order > 0 && order <= scan.Order; order += step)
            {
                var orders = new Orders(order, 0);
                if (!_found.ContainsKey(orders))
                {
                    ClimbFromBurg(order);
                }

                var isAmongFilled =
                    step < 0 && scan.LogEvidences[order] > scan.LogEvidences[scan.BestOrder] - (2 * Reach);
                if (!isAmongFilled && !(_found.GetValueOrDefault(orders)?.LogEvidence > _best - Reach))
                {
                    break;
                }
            }
        }
    }

    private ArmaProposal Finish(bool mendsShapes)
    {
        for (var order = 1; order <= scan.Order && likelihood.Missing == 0; order++)
        {
            if (scan.LogEvidences[order] + Slack > _best - Reach && !_found.ContainsKey(new Orders(order, 0)))
            {
                ClimbFromBurg(order);
            }
        }

        if (!mendsShapes)
        {
            return new ArmaProposal([.. Leaders().Take(MostModes)], prior.AllOrders, Factors());
        }

        // Laplace's method underrates the modes that need widening, so those are kept from further behind.
        double Hoped(ArmaMode mode) => mode.LogEvidence + (ModeWidening.IsNeeded(mode) ? Slack : 0);
        var modes = _found
            .Values.Concat(_runnersUp.Values)
            .Where(mode => Hoped(mode) > _best - Reach)
            .OrderByDescending(Hoped)
            .Take(MostModes)
            .ToList();
        var random = new RandomStream(likelihood.Length);
        foreach (
            var mode in modes
                .Where(ModeWidening.IsNeeded)
                .Take((int)Math.Ceiling(MostWidened * LongSegments.Share(likelihood.Length)))
                .ToList()
        )
        {
            modes.Add(_widening.Widen(mode, random));
        }

        return new ArmaProposal([.. modes.OrderByDescending(mode => mode.LogEvidence)], prior.AllOrders, Factors());
    }

    private IEnumerable<ArmaMode> Leaders() =>
        _found.Values.Where(mode => mode.LogEvidence >= _best - Reach).OrderByDescending(mode => mode.LogEvidence);

    private void ClimbFromBurg(int order)
    {
        _filter.Ar.SetReflections(scan.Reflections, order);
        _filter.Ma.SetReflections([], 0);
        Climb();
    }

    private void ClimbFromEstimate(Orders orders)
    {
        var isNew = orders.Ma > 0 && prior.Allows(orders, likelihood.Length) && _estimated.Add(orders);
        if (isNew && _starts is not null && _starts.Estimate(orders, _filter))
        {
            Climb();
        }
    }

    // The best few filters that have room are extended, until each of those has been.
    private void InsertPolesAndZeros(ReadOnlySpan<double> samples)
    {
        var tried = new HashSet<(Orders Orders, int Roots)>();
        while (
            tried.Count < MostExplored && Extensible(2).Concat(Extensible(1)).Except(tried).ToList() is [var next, ..]
        )
        {
            tried.Add(next);
            if (!new PoleZeroInsertion(_found[next.Orders].Filter, samples).Add(next.Roots, _filter))
            {
                continue;
            }

            Climb();
            ExploreAbout(_found.GetValueOrDefault(_filter.Orders));
        }
    }

    // A walk among the zeros finds notches and bumps that no neighbouring order has. A climb starts from wherever it has come to.
    private void Walk(ReadOnlySpan<double> samples)
    {
        var random = new RandomStream(likelihood.Length);
        var steps = Math.Min(StepsAWalk, SampleStepsAWalk / likelihood.Length);
        var lastGain = 0;
        for (var walk = 0; walk < Math.Min(lastGain + Patience, MostWalks); walk++)
        {
            // Most walks start with room for another pair of poles and of zeros, or for two.
            var highest = ArmaFilter.HighestMixedOrder - s_rooms[walk % s_rooms.Length];
            var start = _found
                .Values.Where(mode => mode.Orders.Ar <= highest && mode.Orders.Ma <= highest)
                .MaxBy(mode => mode.LogEvidence);
            if (!(start?.LogEvidence > _best - HopelessForWalking))
            {
                return;
            }

            _narrow.InsertRange(0, NarrowFeatures.Zeros(PoleZeroInsertion.Residuals(start.Filter, samples)));
            var before = _best;
            if (_walk.Start(start.Filter, likelihood, Factors()))
            {
                Walk(steps, random);
            }

            lastGain = _best > before + 1 ? walk + 1 : lastGain;
        }
    }

    private void Walk(int steps, RandomStream random)
    {
        var hasJumped = false;
        for (var step = 1; step <= steps; step++)
        {
            var logRatio = _walk.Propose(_trial, random);
            if (random.Accepts(logRatio + (_walk.WasShift ? 0 : Boldness)))
            {
                _walk.Accept();
                hasJumped |= !_walk.WasShift;
            }

            if (hasJumped && step % StepsBetweenClimbs == 0 && _walk.Draw(_filter, random))
            {
                ClimbAndExplore();
                hasJumped = false;
            }
        }
    }

    // The zeros of the best modes and the narrow features that those leave, and then the zeros of the lesser modes.
    private ZeroProposal Factors()
    {
        const int Leading = 8;
        var modes = _found
            .Values.Concat(_runnersUp.Values)
            .Where(mode => mode.LogEvidence > _best - (2 * Reach))
            .OrderByDescending(mode => mode.LogEvidence);
        IEnumerable<Complex> ZerosOf(IEnumerable<ArmaMode> some) => some.SelectMany(mode => Zeros.Of(mode.Filter.Ma));
        return new ZeroProposal(
            ZerosOf(modes.Take(Leading)).Concat(_narrow).Concat(ZerosOf(modes.Skip(Leading))),
            likelihood.Length
        );
    }

    private void ClimbAndExplore()
    {
        var orders = _filter.Orders;
        var before = _found.GetValueOrDefault(orders)?.LogEvidence ?? double.NegativeInfinity;
        Climb();
        if (_found.GetValueOrDefault(orders) is { } mode && mode.LogEvidence > Math.Max(before + 1, _best - Reach))
        {
            ExploreAbout(mode);
        }
    }

    // A mode that is out of reach may still have a neighbour within it.
    private void ExploreAbout(ArmaMode? mode)
    {
        if (mode?.LogEvidence > _best - (2 * Reach))
        {
            ClimbToNeighbours(mode);
            ExploreNeighbours(MostExplored / 3);
        }
    }

    private IEnumerable<(Orders Orders, int Roots)> Extensible(int roots) =>
        _found
            .Values.Where(mode =>
                prior.Allows(new Orders(mode.Orders.Ar + roots, mode.Orders.Ma + roots), likelihood.Length)
            )
            .OrderByDescending(mode => mode.LogEvidence)
            .Take(MostExtended)
            .Select(mode => (mode.Orders, roots));

    private void ExploreNeighbours(int most)
    {
        for (var i = 0; i < most && Leaders().FirstOrDefault(IsUnexplored) is { } mode; i++)
        {
            ClimbToNeighbours(mode);
        }

        bool IsUnexplored(ArmaMode mode) => mode.Orders.Ar <= ArmaFilter.HighestMixedOrder && !_explored.Contains(mode);
    }

    private void ClimbToNeighbours(ArmaMode mode)
    {
        if (!_explored.Add(mode))
        {
            return;
        }

        foreach (var step in s_neighbours)
        {
            var orders = new Orders(mode.Orders.Ar + step.Ar, mode.Orders.Ma + step.Ma);

            // A neighbour that is far worse may have stopped at a poor local maximum, so it is tried again from here.
            var isKnown = _found.TryGetValue(orders, out var known) && known.LogEvidence > mode.LogEvidence - Reach;
            if (prior.Allows(orders, likelihood.Length) && !isKnown)
            {
                _filter.CopyFrom(mode.Filter, orders);
                Climb();
                ClimbFromEstimate(orders);
            }
        }
    }

    // Gauss and Newton's method from the present filter. Where it ends is noted, if it is the best at its orders.
    private void Climb()
    {
        for (var step = 0; ; step++)
        {
            var score = _expansion.Expand(_filter, likelihood);
            if (!score.IsUsable)
            {
                return;
            }

            var logEvidence = LogEvidence(score);
            var isHopeless = step > 1 && logEvidence + (Hope * _expansion.Gain) < _best - Reach;
            if (_expansion.Gain < Tolerance || step == MostSteps || isHopeless || !TryStep(score))
            {
                Note(score, logEvidence);
                return;
            }
        }
    }

    private bool TryStep(ArmaScore score)
    {
        var hasRisen = _expansion.TryStep(_filter, score, likelihood, _trial);
        if (hasRisen)
        {
            (_filter, _trial) = (_trial, _filter);
        }

        return hasRisen;
    }

    private double LogEvidence(ArmaScore score)
    {
        var logVariance = Math.Log(score.Variance);
        var ofLevel =
            score.LogLikelihood(logVariance) + prior.LogDensityOfLevel(logVariance) - score.LogProposal(logVariance);
        return ofLevel + prior.LogDensity(_filter, score.Length) - _filter.LogJacobian + _expansion.Shape.LogVolume;
    }

    private void Note(ArmaScore score, double logEvidence)
    {
        var orders = _filter.Orders;
        var known = _found.GetValueOrDefault(orders);
        var runnerUp = _runnersUp.GetValueOrDefault(orders);
        if (!double.IsFinite(logEvidence) || runnerUp?.LogEvidence >= logEvidence)
        {
            return;
        }

        var filter = new ArmaFilter(orders.Ar);
        filter.CopyFrom(_filter, orders);
        _expansion.Centre(_filter, share: 0);
        var mode = new ArmaMode(filter, Math.Log(score.Variance), _expansion.Shape.Copy(), logEvidence);
        var (better, worse) = known?.LogEvidence >= logEvidence ? (known, mode) : (mode, known);
        _found[orders] = better;
        _best = Math.Max(_best, logEvidence);
        if (worse is not null && better.IsApartFrom(worse))
        {
            _runnersUp[orders] = worse;
        }
    }
}
