using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// 1 + a_1 z + … + a_p z^p with every root outside the unit circle. It is held as its reflections k_1..k_p, each in
/// (−1, 1), from which Levinson's recursion gives the terms: a_j becomes a_j + k_m a_{m−j} at step m. For an
/// autoregression the reflections are minus the partial autocorrelations.
/// </summary>
internal sealed class Polynomial(int capacity)
{
    // Nearer to ±1 than this, a reflection has too few digits left.
    private const double Margin = 1e-13;

    private readonly double[] _reflections = new double[capacity];
    private readonly double[] _terms = [1, .. new double[capacity]];

    public int Capacity => _reflections.Length;

    public int Order { get; private set; }

    public ReadOnlySpan<double> Reflections => _reflections.AsSpan(0, Order);

    /// <summary>1, a_1, …, a_p.</summary>
    public ReadOnlySpan<double> Terms => _terms.AsSpan(0, Order + 1);

    /// <summary>log |det ∂a/∂k|.</summary>
    public double LogJacobian
    {
        [MethodImpl(Lanes.Hot)]
        get
        {
            // Reflection m gives (1 + k)^⌊m/2⌋ (1 − k)^⌊(m − 1)/2⌋, so lag m gives one factor of each reflection from m on.
            double ofSums = 1;
            double ofDifferences = 1;
            var total = new LogProduct();
            for (var m = Order; m > 1; m--)
            {
                ofSums *= 1 + _reflections[m - 1];
                ofDifferences *= 1 - _reflections[m - 1];
                total.Multiply(m % 2 == 0 ? ofSums : ofDifferences);
            }

            return total.Value;
        }
    }

    /// <summary>Of the covariance of a long autoregression by this polynomial, when σ² = 1: −Σ m log(1 − k_m²).</summary>
    public double LogDeterminant
    {
        [MethodImpl(Lanes.Hot)]
        get
        {
            double unexplained = 1;
            var total = new LogProduct();
            for (var m = Order; m > 0; m--)
            {
                unexplained *= (1 - _reflections[m - 1]) * (1 + _reflections[m - 1]);
                total.Multiply(unexplained);
            }

            return -total.Value;
        }
    }

    /// <summary>The variance that the predictor of this order leaves of the autoregression, over that of its innovations.</summary>
    public double VarianceRatio(int order)
    {
        double unexplained = 1;
        foreach (var k in Reflections[order..])
        {
            unexplained *= (1 - k) * (1 + k);
        }

        return 1 / unexplained;
    }

    public static bool IsReflection(double value) => Math.Abs(value) < 1 - Margin;

    /// <summary>Raises the order of these terms from m − 1 to m.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void StepUp(Span<double> terms, int m, double reflection)
    {
        Reflect(terms, m, reflection, scale: 1);
        terms[m] = reflection;
    }

    /// <summary>Lowers the order of these terms from m to m − 1.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void StepDown(Span<double> terms, int m)
    {
        var reflection = terms[m];
        Reflect(terms, m, -reflection, scale: 1 / ((1 - reflection) * (1 + reflection)));
    }

    /// <summary>Takes the first <paramref name="order"/> of these reflections, with zeros for any that they lack.</summary>
    [MethodImpl(Lanes.Hot)]
    public void SetReflections(ReadOnlySpan<double> reflections, int order)
    {
        Order = order;
        var given = Math.Min(order, reflections.Length);
        reflections[..given].CopyTo(_reflections);
        _reflections.AsSpan(given..order).Clear();
        for (var m = 1; m <= order; m++)
        {
            StepUp(_terms, m, _reflections[m - 1]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public Complex At(Complex z)
    {
        var value = Complex.Zero;
        for (var power = Order; power >= 0; power--)
        {
            value = (value * z) + _terms[power];
        }

        return value;
    }

    /// <summary>Gains one more reflection.</summary>
    public void Raise(double reflection)
    {
        _reflections[Order] = reflection;
        Order++;
        StepUp(_terms, Order, reflection);
    }

    public void SetReflection(int index, double value)
    {
        _reflections[index] = value;
        SetReflections(_reflections, Order);
    }

    /// <summary>Takes a_1..a_p. If a root is not outside the unit circle, it becomes the polynomial 1 and returns false.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool SetCoefficients(ReadOnlySpan<double> coefficients)
    {
        coefficients.CopyTo(_terms.AsSpan(1));
        for (var m = coefficients.Length; m > 0; m--)
        {
            if (!IsReflection(_terms[m]))
            {
                Order = 0;
                return false;
            }

            _reflections[m - 1] = _terms[m];
            StepDown(_terms, m);
        }

        // The terms are made again from the reflections, which are all that a checkpoint holds.
        SetReflections(_reflections, coefficients.Length);
        return true;
    }

    [MethodImpl(Lanes.Inline)]
    private static void Reflect(Span<double> terms, int m, double reflection, double scale)
    {
        for (var low = 1; low <= m - low; low++)
        {
            var first = terms[low];
            var second = terms[m - low];
            terms[low] = scale * (first + (reflection * second));
            terms[m - low] = scale * (second + (reflection * first));
        }
    }
}
