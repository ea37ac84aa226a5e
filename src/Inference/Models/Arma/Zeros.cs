using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// C as the product of 1 − rB over its zeros r, which lie inside the unit circle. A factor is one real zero, or a
/// conjugate pair held as its member above the real axis.
/// </summary>
internal sealed class Zeros
{
    private const int Most = ArmaFilter.HighestMixedOrder;
    private const int MostSteps = 60;

    // The search converges cubically, so after steps this short the zeros are right to rounding.
    private const double LastStep = 1e-7;
    private const double LeastImaginary = 1e-7;

    private readonly Complex[] _factors = new Complex[Most + 1];

    /// <summary>The number of factors.</summary>
    public int Count { get; private set; }

    public int Order
    {
        get
        {
            var order = 0;
            foreach (var factor in _factors.AsSpan(0, Count))
            {
                order += IsPair(factor) ? 2 : 1;
            }

            return order;
        }
    }

    /// <summary>Of the map from the factors' real and imaginary parts to the coefficients: Vandermonde's, times 2 for a pair.</summary>
    public double LogJacobian
    {
        [MethodImpl(Lanes.Hot)]
        get
        {
            double product = 1;
            for (var i = 0; i < Count; i++)
            {
                var one = _factors[i];
                product *= IsPair(one) ? 4 * one.Imaginary : 1;
                foreach (var other in _factors.AsSpan(0, i))
                {
                    // The root of this counts the distance between two real zeros once, as it must.
                    var distances = Complex.Abs(one - other) * Complex.Abs(one - Complex.Conjugate(other));
                    product *=
                        IsPair(one) && IsPair(other) ? distances * distances
                        : IsPair(one) || IsPair(other) ? distances
                        : Math.Sqrt(distances);
                }
            }

            return Math.Log(product);
        }
    }

    public Complex this[int index] => _factors[index];

    public static bool IsPair(Complex factor) => factor.Imaginary != 0;

    public static double SquaredLength(Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);

    /// <summary>The factors of a polynomial, or none if they cannot be found.</summary>
    public static Complex[] Of(Polynomial polynomial)
    {
        var zeros = new Zeros();
        return zeros.Find(polynomial) ? zeros._factors[..zeros.Count] : [];
    }

    public void CopyFrom(Zeros other)
    {
        other._factors.CopyTo(_factors, 0);
        Count = other.Count;
    }

    public void Clear() => Count = 0;

    public void Add(Complex factor)
    {
        _factors[Count] = factor;
        Count++;
    }

    public void RemoveAt(int index)
    {
        Count--;
        _factors[index] = _factors[Count];
    }

    /// <summary>By Aberth's method. False if it does not converge, as at a repeated zero.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Find(Polynomial polynomial)
    {
        Span<Complex> roots = stackalloc Complex[polynomial.Order];
        for (var i = 0; i < roots.Length; i++)
        {
            // No start may be another's conjugate, or the two could never part along the real axis.
            roots[i] = Complex.FromPolarCoordinates(0.8, 0.4 + (2 * Math.PI * i / roots.Length));
        }

        for (var step = 0; Improve(polynomial.Terms, roots) > LastStep; step++)
        {
            if (step == MostSteps)
            {
                return false;
            }
        }

        Count = 0;
        foreach (var root in roots)
        {
            if (root.Imaginary > -LeastImaginary)
            {
                Add(root.Imaginary < LeastImaginary ? root.Real : root);
            }
        }

        return Order == polynomial.Order;
    }

    /// <summary>False if a zero is not inside the unit circle.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool WriteTo(Polynomial polynomial)
    {
        // Two zeros stand before the leading term, so that each product needs no special case.
        Span<double> terms = stackalloc double[Most + 3];
        terms[2] = 1;
        foreach (var factor in _factors.AsSpan(0, Count))
        {
            var linear = IsPair(factor) ? -2 * factor.Real : -factor.Real;
            var quadratic = IsPair(factor) ? SquaredLength(factor) : 0;
            for (var j = terms.Length - 1; j > 2; j--)
            {
                terms[j] += (linear * terms[j - 1]) + (quadratic * terms[j - 2]);
            }
        }

        return polynomial.SetCoefficients(terms.Slice(3, Order));
    }

    // Newton's step for each root, with the others pushing it away. Returns the longest step.
    [MethodImpl(Lanes.Hot)]
    private static double Improve(ReadOnlySpan<double> terms, Span<Complex> roots)
    {
        double longest = 0;
        for (var i = 0; i < roots.Length; i++)
        {
            var value = Complex.Zero;
            var slope = Complex.Zero;
            foreach (var term in terms)
            {
                slope = (slope * roots[i]) + value;
                value = (value * roots[i]) + term;
            }

            var repulsion = Complex.Zero;
            for (var j = 0; j < roots.Length; j++)
            {
                var gap = roots[i] - roots[j];
                repulsion += j == i ? 0 : Complex.Conjugate(gap) * (1 / SquaredLength(gap));
            }

            var step = value / (slope - (value * repulsion));
            roots[i] -= step;
            longest = Math.Max(longest, SquaredLength(step));
        }

        return Math.Sqrt(longest);
    }
}
