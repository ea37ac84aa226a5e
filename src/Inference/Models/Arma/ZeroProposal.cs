using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Proposals for one factor of C: near a zero that the samples suggest, or anywhere. Distances are those of the hyperbolic
/// geometry of the disc, in which a zero near the circle is pinned about as tightly as its band is narrow.
/// </summary>
internal sealed class ZeroProposal
{
    private const int MostSuggested = 32;

    // Zeros matter most near the circle, and in a finely sampled recording near frequency zero. So half of the blind
    // distances and angles are uniform, and half are uniform in their logarithm down to this share.
    private const double LeastShare = 0.003;

    // About a suggestion, half of the draws have the spread of its posterior, up to this, and half are wider.
    private const double WidestSpread = 0.5;
    private const double Widening = 2.5;

    // The size of a shift is log-uniform from 1/√n to this.
    private const double WidestShift = 1.5;

    private readonly List<(Complex Centre, double Spread)> _suggested = [];

    /// <param name="suggestions">The likeliest first. One that is near an earlier one is left out.</param>
    /// <param name="length">Of the segment.</param>
    public ZeroProposal(IEnumerable<Complex> suggestions, int length)
    {
        foreach (var zero in suggestions.TakeWhile(_ => _suggested.Count < MostSuggested))
        {
            // The samples cannot tell a zero on the circle from one that is 1/n inside it.
            var centre = zero * Math.Min(1, (1 - (2.0 / length)) / zero.Magnitude);
            var isNew = _suggested.TrueForAll(known =>
                Zeros.IsPair(known.Centre) != Zeros.IsPair(centre)
                || Math.Atanh(Offset(known.Centre, centre)) > known.Spread
            );
            if (isNew)
            {
                _suggested.Add((centre, Math.Min(WidestSpread, 2 / Math.Sqrt(length * Room(centre)))));
            }
        }
    }

    public IEnumerable<Complex> Suggestions => _suggested.Select(entry => entry.Centre);

    private double SuggestedShare => _suggested.Count == 0 ? 0 : 0.6;

    /// <summary>A random step, which is symmetric under the measure 1/(1 − |r|²) for each coordinate.</summary>
    public static Complex Shift(Complex factor, int length, RandomStream random, out double logProposalRatio)
    {
        var shifted = Near(factor, WidestShift * Math.Pow(WidestShift * Math.Sqrt(length), -random.Uniform()), random);
        logProposalRatio = (Zeros.IsPair(factor) ? 2 : 1) * Math.Log(Room(shifted) / Room(factor));
        return shifted;
    }

    public Complex Draw(RandomStream random)
    {
        if (random.Uniform() < SuggestedShare)
        {
            var (centre, spread) = _suggested[random.Below(_suggested.Count)];
            return Near(centre, random.Below(2) == 0 ? spread : Widening * spread, random);
        }

        var radius = 1 - DrawShare(random);
        return random.Below(2) == 0
            ? radius * ((2 * random.Below(2)) - 1)
            : Complex.FromPolarCoordinates(radius, Math.PI * DrawShare(random));
    }

    /// <summary>Of a factor's real part and, for a pair, its imaginary part.</summary>
    [MethodImpl(Lanes.Hot)]
    public double LogDensity(Complex factor)
    {
        var radius = factor.Magnitude;
        var ofAngle = Zeros.IsPair(factor) ? DensityOfShare(factor.Phase / Math.PI) / (Math.PI * radius) : 0.5;
        var density = (1 - SuggestedShare) * 0.5 * DensityOfShare(1 - radius) * ofAngle;
        foreach (var (centre, spread) in _suggested)
        {
            if (Zeros.IsPair(centre) == Zeros.IsPair(factor))
            {
                var mirrored = Zeros.IsPair(factor) ? DensityNear(centre, spread, Complex.Conjugate(factor)) : 0;
                density += SuggestedShare / _suggested.Count * (DensityNear(centre, spread, factor) + mirrored);
            }
        }

        return Math.Log(density);
    }

    // A normal step in the tangent plane or line. A pair that crosses the real axis is mirrored back.
    private static Complex Near(Complex centre, double spread, RandomStream random)
    {
        var tangent = spread * new Complex(random.Normal(), Zeros.IsPair(centre) ? random.Normal() : 0);
        var step = tangent * (Math.Tanh(tangent.Magnitude) / tangent.Magnitude);
        var moved = (centre + step) / (1 + (Complex.Conjugate(centre) * step));
        return new Complex(moved.Real, Math.Abs(moved.Imaginary));
    }

    // Of Near at both spreads, before the mirroring.
    [MethodImpl(Lanes.Hot)]
    private static double DensityNear(Complex centre, double spread, Complex factor)
    {
        const double Beyond = 6 * Widening;
        var offset = Offset(centre, factor);
        var distance = offset > Beyond * spread ? double.PositiveInfinity : Math.Atanh(offset);
        if (!(distance < Beyond * spread))
        {
            return 0;
        }

        var narrow = Math.Exp(-0.5 * distance * distance / (spread * spread));
        var wide = Math.Exp(-0.5 * distance * distance / (Widening * Widening * spread * spread)) / Widening;
        var scale = Math.Sqrt(2 * Math.PI) * spread * Room(factor);
        return Zeros.IsPair(factor)
            ? 0.5 * (narrow + (wide / Widening)) * distance * (1 - (offset * offset)) / (offset * scale * scale)
            : 0.5 * (narrow + wide) / scale;
    }

    // The tanh of the hyperbolic distance.
    private static double Offset(Complex one, Complex other)
    {
        var squaredGap = Zeros.SquaredLength(one - other);
        return Math.Sqrt(squaredGap / (squaredGap + (Room(one) * Room(other))));
    }

    private static double Room(Complex zero) => 1 - Zeros.SquaredLength(zero);

    private static double DrawShare(RandomStream random) =>
        random.Below(2) == 0 ? random.Uniform() : Math.Pow(LeastShare, random.Uniform());

    private static double DensityOfShare(double share) =>
        share > LeastShare ? 0.5 - (0.5 / (share * Math.Log(LeastShare))) : 0.5;
}
