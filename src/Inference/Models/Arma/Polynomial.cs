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
            double total = 0;
            for (var m = 2; m <= Order; m++)
            {
                var k = _reflections[m - 1];
                total += (m / 2 * Math.Log(1 + k)) + ((m - 1) / 2 * Math.Log(1 - k));
            }

            return total;
        }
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
