using System.Runtime.CompilerServices;
using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// The orders have probability in proportion to 2^−min(p, q) / (p + q + 1)². The first factor allows for roots that
/// cancel, by which a mixed model only repeats a smaller one. The reflection at lag m of either polynomial is drawn
/// from a bell, in proportion to (1 − k²)^((m² − 12)/8), whose deviation is 2/m. With probability 1/(2m), and always
/// up to lag 3, it is drawn from a wide density instead, which lets in sharp modes and seasons. Half of the filters with
/// both poles and zeros come from <see cref="WarpedPrior"/> instead. log σ² is N(0, 100), as the spline's α is.
/// </summary>
/// <remarks>
/// The wide density is uniform at an odd lag, and in proportion to 1/√(1 − k) at an even one. A pair of roots near the
/// unit circle then costs the same at either. Were both uniform, a sharp mode would gain several nats by a cancelling
/// root at ±1, which does nothing but move it to the odd lags.
/// </remarks>
internal sealed class ArmaPrior
{
    /// <summary>The cost of a move grows as the cube of the order.</summary>
    public const int MostCoefficients = 128;

    private const int SamplesACoefficient = 4;
    private const double OddsOfAPair = 0.5;

    private readonly double _levelVariance;
    private readonly double[] _exponents;
    private readonly double[] _wideShares;
    private readonly double[] _bellHeights;

    // Entry i is for a segment that may use i coefficients.
    private readonly double[] _logOrderTotals;

    /// <param name="bases">The most coefficients of a segment.</param>
    /// <param name="levelVariance">Of log σ². Calibration narrows it.</param>
    public ArmaPrior(int bases, double levelVariance = 100)
    {
        Bases = bases;
        _levelVariance = levelVariance;
        _exponents = new double[bases + 1];
        _wideShares = new double[bases + 1];
        _bellHeights = new double[bases + 1];
        for (var m = 1; m <= bases; m++)
        {
            _exponents[m] = Math.Max(0, ((m * m) - 12) / 8.0);
            _wideShares[m] = _exponents[m] > 0 ? 0.5 / m : 1;
            _bellHeights[m] = (1 - _wideShares[m]) * Math.Exp(-SpecialFunctions.BetaLn(0.5, _exponents[m] + 1));
        }

        AllOrders =
        [
            .. from ma in Enumerable.Range(0, ArmaFilter.HighestMixedOrder + 1)
            from ar in Enumerable.Range(0, bases + 1)
            where Fits(new Orders(ar, ma), bases)
            select new Orders(ar, ma),
        ];
        _logOrderTotals =
        [
            .. Enumerable
                .Range(0, bases + 1)
                .Select(most => Math.Log(AllOrders.Where(orders => orders.Total <= most).Sum(Weight))),
        ];
    }

    public int Bases { get; }

    /// <summary>Every pair of orders that a long segment may have.</summary>
    public Orders[] AllOrders { get; }

    /// <summary>The most coefficients of a segment of this length.</summary>
    public int MostFor(int length) => Math.Min(Bases, length / SamplesACoefficient);

    public bool Allows(Orders orders, int length) => Fits(orders, MostFor(length));

    public double LogProbability(Orders orders, int length) =>
        Allows(orders, length) ? Math.Log(Weight(orders)) - _logOrderTotals[MostFor(length)] : double.NegativeInfinity;

    /// <summary>Of the orders and the reflections.</summary>
    public double LogDensity(ArmaFilter filter, int length)
    {
        var ofReflections = LogDensity(filter.Ar) + LogDensity(filter.Ma);
        if (filter.Orders is { Ar: > 0, Ma: > 0 })
        {
            ofReflections = LogSpace.Sum(ofReflections, WarpedPrior.LogDensity(filter)) - Math.Log(2);
        }

        return LogProbability(filter.Orders, length) + ofReflections;
    }

    public double LogDensityOfLevel(double logVariance) =>
        -0.5 * (Math.Log(2 * Math.PI * _levelVariance) + (logVariance * logVariance / _levelVariance));

    [MethodImpl(Lanes.Inline)]
    public double Density(int lag, double reflection) => Wide(lag, reflection) + Bell(lag, reflection);

    /// <summary>The wide part of <see cref="Density"/>. The rest is <see cref="BellHeight"/> × (1 − k²)^<see cref="BellExponent"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Wide(int lag, double k) => _wideShares[lag] * (lag % 2 == 1 ? 0.5 : 1 / Math.Sqrt(8 * (1 - k)));

    public double BellHeight(int lag) => _bellHeights[lag];

    public double BellExponent(int lag) => _exponents[lag];

    /// <summary>The slope of the log density, and minus its second derivative, each a mixture of the two parts' own.</summary>
    public (double Slope, double Curvature) Derivatives(int lag, double k)
    {
        var ofBell = Bell(lag, k) / Density(lag, k);
        var room = (1 - k) * (1 + k);
        var slope = -2 * ofBell * _exponents[lag] * k / room;
        var curvature = 2 * ofBell * _exponents[lag] * (1 + (k * k)) / (room * room);
        var rise = lag % 2 == 0 ? 0.5 * (1 - ofBell) / (1 - k) : 0;
        return (slope + rise, curvature - (rise / (1 - k)));
    }

    /// <summary>The density of an estimate of a reflection that has this much information, taking the bell as normal.</summary>
    public double DensityOfEstimate(int lag, double estimate, double information)
    {
        var variance = (1 / ((2 * _exponents[lag]) + 3)) + (1 / information);
        var bell = Math.Exp(-0.5 * estimate * estimate / variance) / Math.Sqrt(2 * Math.PI * variance);
        return Wide(lag, estimate) + ((1 - _wideShares[lag]) * bell);
    }

    /// <summary>How far from zero the posterior puts a reflection that the samples do not need.</summary>
    public double DeviationOfSmall(int lag, int length) => Math.Sqrt(2 / ((2 * _exponents[lag]) + 3 + length));

    private static bool Fits(Orders orders, int most) =>
        orders
            is { Ar: >= 0, Ma: 0 }
                or { Ar: >= 0 and <= ArmaFilter.HighestMixedOrder, Ma: > 0 and <= ArmaFilter.HighestMixedOrder }
        && orders.Total <= most;

    private static double Weight(Orders orders) =>
        Math.Pow(OddsOfAPair, Math.Min(orders.Ar, orders.Ma)) / ((orders.Total + 1) * (orders.Total + 1));

    [MethodImpl(Lanes.Hot)]
    private double LogDensity(Polynomial polynomial)
    {
        var total = new LogProduct();
        for (var m = 1; m <= polynomial.Order; m++)
        {
            total.Multiply(Density(m, polynomial.Reflections[m - 1]));
        }

        return total.Value;
    }

    [MethodImpl(Lanes.Inline)]
    private double Bell(int lag, double k) =>
        _bellHeights[lag] == 0 ? 0 : _bellHeights[lag] * Math.Pow((1 - k) * (1 + k), _exponents[lag]);
}
