using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// A proposal for one factor of C about a centre. Distances are those of the hyperbolic geometry of the disc, in which a zero near the
/// circle is pinned about as tightly as its band is narrow. Half of the draws have the spread of its posterior, and half are wider.
/// </summary>
internal readonly record struct NearZero(Complex Centre, double Spread)
{
    private const double WidestSpread = 0.5;
    private const double Widening = 2.5;

    /// <param name="zero">The centre.</param>
    /// <param name="length">Of the segment.</param>
    public static NearZero Of(Complex zero, int length)
    {
        // The samples cannot tell a zero on the circle from one that is 1/n inside it.
        var centre = zero * Math.Min(1, (1 - (2.0 / length)) / zero.Magnitude);
        return new(centre, Math.Min(WidestSpread, 2 / Math.Sqrt(length * Room(centre))));
    }

    public static double Room(Complex zero) => 1 - Zeros.SquaredLength(zero);

    /// <summary>A normal step in the tangent plane or line. A pair that crosses the real axis is mirrored back.</summary>
    public static Complex Step(Complex centre, double spread, RandomStream random)
    {
        var tangent = spread * new Complex(random.Normal(), Zeros.IsPair(centre) ? random.Normal() : 0);
        var step = tangent * (Math.Tanh(tangent.Magnitude) / tangent.Magnitude);
        var moved = (centre + step) / (1 + (Complex.Conjugate(centre) * step));
        return new Complex(moved.Real, Math.Abs(moved.Imaginary));
    }

    public bool Covers(Complex factor) =>
        Zeros.IsPair(Centre) == Zeros.IsPair(factor) && Math.Atanh(Offset(factor)) <= Spread;

    public Complex Draw(RandomStream random) => Step(Centre, random.Below(2) == 0 ? Spread : Widening * Spread, random);

    /// <summary>Of a factor's real part and, for a pair, its imaginary part.</summary>
    [MethodImpl(Lanes.Inline)]
    public double Density(Complex factor) =>
        Zeros.IsPair(Centre) != Zeros.IsPair(factor)
            ? 0
            : Unmirrored(factor) + (Zeros.IsPair(factor) ? Unmirrored(Complex.Conjugate(factor)) : 0);

    [MethodImpl(Lanes.Hot)]
    private double Unmirrored(Complex factor)
    {
        const double Beyond = 6 * Widening;
        var offset = Math.Max(Offset(factor), double.Epsilon);
        var distance = offset > Beyond * Spread ? double.PositiveInfinity : Math.Atanh(offset);
        if (!(distance < Beyond * Spread))
        {
            return 0;
        }

        var narrow = Math.Exp(-0.5 * distance * distance / (Spread * Spread));
        var wide = Math.Exp(-0.5 * distance * distance / (Widening * Widening * Spread * Spread)) / Widening;
        var scale = Math.Sqrt(2 * Math.PI) * Spread * Room(factor);
        return Zeros.IsPair(factor)
            ? 0.5 * (narrow + (wide / Widening)) * (distance / offset) * (1 - (offset * offset)) / (scale * scale)
            : 0.5 * (narrow + wide) / scale;
    }

    // The tanh of the hyperbolic distance from the centre.
    private double Offset(Complex factor)
    {
        var squaredGap = Zeros.SquaredLength(Centre - factor);
        return Math.Sqrt(squaredGap / (squaredGap + (Room(Centre) * Room(factor))));
    }
}
