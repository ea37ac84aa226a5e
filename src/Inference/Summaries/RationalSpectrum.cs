using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Summaries;

/// <summary>
/// One ARMA draw's density σ²|C|²/|A|². Near a root of A or C it changes on the scale of the distance to that root,
/// which may be far less than a Fourier frequency. Frequencies are in cycles a sample.
/// </summary>
internal sealed class RationalSpectrum
{
    // Steps shrink in proportion as they near a root, so this floor bounds their number.
    private const double ShortestScale = 1e-13;

    // Beside a repeated root a polynomial is all rounding, and would ask for the shortest steps over a long way.
    private const int PanelsBeforeCoarsening = 20_000;
    private const double SmallestResponse = 1e-60;
    private const double PanelInScales = 0.5;

    private static readonly double s_outerNode = Math.Sqrt(0.6);

    private readonly ArmaFilter _filter;
    private readonly double _noiseVariance;

    public RationalSpectrum(CurveDraw curve)
    {
        _filter = new ArmaFilter(curve.Model.Id.Bases);
        _noiseVariance = Math.Exp(ArmaNoise.ReadFilter(curve.Parameters, _filter));
    }

    /// <summary>About the distance to the nearest root. A pole is seen even where a zero beside it hides its flanks.</summary>
    public double Scale(double frequency)
    {
        var z = OnUnitCircle(frequency);
        return Math.Min(Scale(_filter.Ar.Terms, z), Scale(_filter.Ma.Terms, z));
    }

    /// <summary>The variance between two frequencies, at both signs, by three-point Gauss rules on panels that narrow at the poles.</summary>
    [MethodImpl(Lanes.Hot)]
    public double Power(double from, double to)
    {
        double integral = 0;
        var start = from;
        var shortest = ShortestScale;
        for (var panels = 1; start < to; panels++)
        {
            if (panels % PanelsBeforeCoarsening == 0)
            {
                shortest *= 100;
            }

            var end = Math.Min(to, start + Math.Max(PanelInScales * Scale(start), shortest));
            var middle = 0.5 * (start + end);
            var reach = 0.5 * (end - start) * s_outerNode;
            var outer = Shape(middle - reach) + Shape(middle + reach);
            integral += (end - start) * ((5 * outer) + (8 * Shape(middle))) / 18;
            start = end;
        }

        return 2 * _noiseVariance * integral;
    }

    private static Complex OnUnitCircle(double frequency)
    {
        var (sin, cos) = double.SinCosPi(2 * frequency);
        return new Complex(cos, sin);
    }

    private static double Squared(Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);

    // P′/P is the sum of 1/(z − root), which cancels midway between two roots. P″/P does not.
    [MethodImpl(Lanes.Hot)]
    private static double Scale(ReadOnlySpan<double> terms, Complex z)
    {
        var value = Complex.Zero;
        var slope = Complex.Zero;
        var halfCurvature = Complex.Zero;
        for (var k = terms.Length - 1; k >= 0; k--)
        {
            halfCurvature = (halfCurvature * z) + slope;
            slope = (slope * z) + value;
            value = (value * z) + terms[k];
        }

        var size = Squared(value) + SmallestResponse;
        var squaredNearness = Math.Max(Squared(slope) / size, 2 * Math.Sqrt(Squared(halfCurvature) / size));
        return Math.Max(1 / (2 * Math.PI * Math.Sqrt(Math.Max(squaredNearness, 1))), ShortestScale);
    }

    [MethodImpl(Lanes.Inline)]
    private static double Response(ReadOnlySpan<double> terms, Complex z)
    {
        var value = Complex.Zero;
        for (var k = terms.Length - 1; k >= 0; k--)
        {
            value = (value * z) + terms[k];
        }

        return Squared(value) + SmallestResponse;
    }

    [MethodImpl(Lanes.Hot)]
    private double Shape(double frequency)
    {
        var z = OnUnitCircle(frequency);
        return Response(_filter.Ma.Terms, z) / Response(_filter.Ar.Terms, z);
    }
}
