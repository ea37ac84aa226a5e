using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Splines;

/// <summary>A density for u = log τ² whose logarithm is linear between knots, with an exponential left tail.</summary>
internal sealed class SmoothnessProposal
{
    public const int Knots = 24;

    // The density is raised to this power, so that its tails are heavier than the posterior's.
    private const double Tempering = 0.9;

    private readonly double[] _knots = new double[Knots];
    private readonly double[] _logDensities = new double[Knots];
    private readonly double[] _cumulative = new double[Knots];

    public double Knot(int i) => _knots[i];

    /// <summary>Spreads the knots around a mode. The last is always at the prior's upper limit.</summary>
    public void PlaceKnots(double mode, double deviation, double limit)
    {
        var first = mode - (6 * deviation);
        var spacing = (Math.Min(mode + (6 * deviation), limit) - first) / (Knots - 1);
        for (var i = 0; i < Knots - 1; i++)
        {
            _knots[i] = first + (i * spacing);
        }

        _knots[Knots - 1] = limit;
    }

    public void SetLogDensity(int i, double value) => _logDensities[i] = Tempering * value;

    [MethodImpl(Lanes.Hot)]
    public void Normalise()
    {
        var peak = double.NegativeInfinity;
        foreach (var value in _logDensities)
        {
            peak = Math.Max(peak, value);
        }

        var previous = Math.Exp(_logDensities[0] - peak);
        var total = previous / Tempering;
        _cumulative[0] = total;
        for (var i = 1; i < Knots; i++)
        {
            double density = Math.Exp(_logDensities[i] - peak);
            double rise = _logDensities[i] - _logDensities[i - 1];
            total += (_knots[i] - _knots[i - 1]) * (Math.Abs(rise) < 1e-8 ? density : (density - previous) / rise);
            _cumulative[i] = total;
            previous = density;
        }

        var logTotal = peak + Math.Log(total);
        for (var i = 0; i < Knots; i++)
        {
            _logDensities[i] -= logTotal;
            _cumulative[i] /= total;
        }
    }

    [MethodImpl(Lanes.Hot)]
    public double Draw(RandomStream random)
    {
        var i = FirstAbove(_cumulative, random.Uniform());
        var uniform = random.Uniform();
        if (i == 0)
        {
            return _knots[0] + (Math.Log(uniform) / Tempering);
        }

        // A truncated exponential, measured from the higher end of the interval so that nothing overflows.
        double rise = _logDensities[i] - _logDensities[i - 1];
        double fall = Math.Abs(rise);
        var fraction = fall < 1e-8 ? uniform : -Math.Log(1 - (uniform * (1 - Math.Exp(-fall)))) / fall;
        return double.Lerp(_knots[i - 1], _knots[i], rise > 0 ? 1 - fraction : fraction);
    }

    [MethodImpl(Lanes.Hot)]
    public double LogDensity(double logTauSquared)
    {
        var i = FirstAbove(_knots, logTauSquared);
        return i == 0
            ? _logDensities[0] + (Tempering * (logTauSquared - _knots[0]))
            : double.Lerp(
                _logDensities[i - 1],
                _logDensities[i],
                (logTauSquared - _knots[i - 1]) / (_knots[i] - _knots[i - 1])
            );
    }

    [MethodImpl(Lanes.Inline)]
    private static int FirstAbove(double[] ascending, double value)
    {
        var below = 0;
        for (var i = 0; i < Knots - 1; i++)
        {
            below += ascending[i] < value ? 1 : 0;
        }

        return below;
    }
}
