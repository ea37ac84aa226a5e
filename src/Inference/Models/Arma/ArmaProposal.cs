using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>The Laplace approximation to the posterior at one pair of orders.</summary>
/// <param name="Filter">The mode.</param>
/// <param name="LogVariance">The best log σ² there.</param>
/// <param name="Shape">Centred on the mode's coefficients.</param>
/// <param name="LogEvidence">With the orders' prior probability.</param>
internal sealed record ArmaMode(ArmaFilter Filter, double LogVariance, NormalApproximation Shape, double LogEvidence)
{
    public Orders Orders => Filter.Orders;

    /// <summary>Whether a draw about this mode would hardly ever come near another of the same orders.</summary>
    public bool IsApartFrom(ArmaMode other) => Shape.SquaredDistance(other.Shape.Centre) > 4 * (Orders.Total + 4);
}

/// <summary>A mixture over the orders that a segment supports, each with a Student proposal about its mode. A little of it is uniform over every process, so that all weights are finite.</summary>
internal sealed class ArmaProposal
{
    // The evidences are raised to this power, so that an order which Laplace's method underrates is still proposed.
    private const double Tempering = 0.8;

    private const double UniformShare = 0.001;

    private readonly Orders[] _allOrders;
    private readonly ArmaMode[] _modes;
    private readonly double[] _logProbabilities;
    private readonly Lock _searching = new();
    private ZeroArchive? _archive;

    /// <param name="modes">The best first.</param>
    /// <param name="allOrders">Those that the prior has.</param>
    /// <param name="factors">For the moves of single zeros.</param>
    public ArmaProposal(ArmaMode[] modes, Orders[] allOrders, ZeroProposal factors)
    {
        Factors = factors;
        _allOrders = allOrders;
        _modes = modes;
        HighestArOrder = modes.Select(mode => mode.Orders.Ar).DefaultIfEmpty().Max();
        _logProbabilities = LogSpace.Normalise(modes.Select(mode => Tempering * mode.LogEvidence));
        LogEvidence = LogSpace.Sum([.. modes.DistinctBy(mode => mode.Filter).Select(mode => mode.LogEvidence)]);
    }

    public IReadOnlyList<ArmaMode> Modes => _modes;

    public int HighestArOrder { get; }

    public ZeroProposal Factors { get; }

    public double LogEvidence { get; }

    public long Bytes => _modes.Sum(mode => 500 + (3 * mode.Shape.Bytes / 2));

    /// <summary>It is found once, by the first chain that runs long enough to need it.</summary>
    public ZeroArchive Archive(ArmaNoiseModel model, Extent extent)
    {
        lock (_searching)
        {
            return _archive ??= ArchiveSearch.Run(model, extent);
        }
    }

    /// <summary>False if the coefficients that were drawn are not those of a stationary, invertible process.</summary>
    public bool Draw(RandomStream random, ArmaFilter filter)
    {
        if (random.Uniform() < UniformShare)
        {
            DrawUniformly(random, filter);
            return true;
        }

        var mode = _modes[LogSpace.Choose(_logProbabilities, random)];
        Span<double> coefficients = stackalloc double[mode.Orders.Total];
        mode.Shape.DrawStudent(random, coefficients);
        return filter.SetCoefficients(mode.Orders, coefficients);
    }

    /// <summary>Of the orders and the coefficients. </summary>
    public double LogDensity(ArmaFilter filter)
    {
        var uniform =
            Math.Log(UniformShare / _allOrders.Length) - (filter.Orders.Total * Math.Log(2)) - filter.LogJacobian;
        return LogSpace.Sum(uniform, Math.Log(1 - UniformShare) + LogDensityOfModes(filter));
    }

    private void DrawUniformly(RandomStream random, ArmaFilter filter)
    {
        var orders = _allOrders[random.Below(_allOrders.Length)];
        Span<double> reflections = stackalloc double[orders.Total];
        foreach (ref var reflection in reflections)
        {
            reflection = (2 * random.Uniform()) - 1;
        }

        filter.SetReflections(orders, reflections);
    }

    private double LogDensityOfModes(ArmaFilter filter)
    {
        Span<double> coefficients = stackalloc double[filter.Orders.Total];
        filter.WriteCoefficients(coefficients);
        var total = double.NegativeInfinity;
        for (var i = 0; i < _modes.Length; i++)
        {
            if (_modes[i].Orders == filter.Orders)
            {
                total = LogSpace.Sum(total, _logProbabilities[i] + _modes[i].Shape.LogStudent(coefficients));
            }
        }

        return total;
    }
}
