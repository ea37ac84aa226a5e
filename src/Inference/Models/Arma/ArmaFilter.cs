using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>The orders p and q of an ARMA process.</summary>
internal readonly record struct Orders(int Ar, int Ma)
{
    public int Total => Ar + Ma;
}

/// <summary>The shape of a stationary, invertible process A(B)x = C(B)e, whose PSD is σ²|C|²/|A|².</summary>
internal sealed class ArmaFilter(int highestArOrder)
{
    /// <summary>The highest p and q of a process that has a moving-average part.</summary>
    public const int HighestMixedOrder = 8;

    public Polynomial Ar { get; } = new(highestArOrder);

    public Polynomial Ma { get; } = new(HighestMixedOrder);

    public Orders Orders => new(Ar.Order, Ma.Order);

    public double LogJacobian => Ar.LogJacobian + Ma.LogJacobian;

    /// <summary>Takes another filter's reflections, cut off or padded with zeros to these orders.</summary>
    public void CopyFrom(ArmaFilter other, Orders orders)
    {
        Ar.SetReflections(other.Ar.Reflections, orders.Ar);
        Ma.SetReflections(other.Ma.Reflections, orders.Ma);
    }

    /// <summary>Takes A's reflections, then C's.</summary>
    public void SetReflections(Orders orders, ReadOnlySpan<double> reflections)
    {
        Ar.SetReflections(reflections, orders.Ar);
        Ma.SetReflections(reflections[orders.Ar..], orders.Ma);
    }

    /// <summary>Takes a_1..a_p, then c_1..c_q. False if the process would not be stationary and invertible.</summary>
    public bool SetCoefficients(Orders orders, ReadOnlySpan<double> coefficients) =>
        Ar.SetCoefficients(coefficients[..orders.Ar]) && Ma.SetCoefficients(coefficients.Slice(orders.Ar, orders.Ma));

    public void WriteCoefficients(Span<double> coefficients)
    {
        Ar.Terms[1..].CopyTo(coefficients);
        Ma.Terms[1..].CopyTo(coefficients[Ar.Order..]);
    }

    /// <summary>log(|C|²/|A|²) at a frequency in cycles a sample.</summary>
    public double LogShape(double frequency) =>
        Math.Log(PowerResponse.At(Ma.Terms, frequency) / PowerResponse.At(Ar.Terms, frequency));

    /// <summary>The mean of |A|²/|C|² over frequency: the variance of whitened white noise.</summary>
    [MethodImpl(Lanes.Hot)]
    public double NoiseGain()
    {
        var a = Ar.Terms;
        if (Ma.Order == 0)
        {
            return Blas.Dot(a, a);
        }

        // The autocorrelations of white noise filtered by 1/C follow from C's reflections, lag by lag.
        Span<double> correlations = stackalloc double[HighestMixedOrder + 1];
        Span<double> terms = stackalloc double[HighestMixedOrder + 1];
        correlations[0] = 1;
        double unexplained = 1;
        for (var m = 1; m <= HighestMixedOrder; m++)
        {
            var k = m <= Ma.Order ? Ma.Reflections[m - 1] : 0;
            Polynomial.StepUp(terms, m, k);
            unexplained *= (1 - k) * (1 + k);
            for (var j = 1; j <= m; j++)
            {
                correlations[m] -= terms[j] * correlations[m - j];
            }
        }

        double total = 0;
        for (var i = 0; i < a.Length; i++)
        {
            for (var j = 0; j < a.Length; j++)
            {
                total += a[i] * a[j] * correlations[Math.Abs(i - j)];
            }
        }

        return Math.Abs(total) / unexplained;
    }

    /// <summary>Replaces x with x filtered by 1/C, starting from rest.</summary>
    public void DivideByMa(Span<double> x) => RecursiveFilter.Divide(Ma.Terms, x, response: []);

    /// <summary>Also writes the response of 1/C to an impulse until it has died away, and returns how much of it that was.</summary>
    public int DivideByMa(Span<double> x, Span<double> response) => RecursiveFilter.Divide(Ma.Terms, x, response);

    /// <summary>At the frequencies of a <see cref="CosineSeries.Grid"/>, which the result and the scratch are as long as.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void LogPsd(
        ReadOnlySpan<double> ar,
        ReadOnlySpan<double> ma,
        double logVariance,
        ReadOnlySpan<double> cosines,
        Span<double> logs,
        Span<double> scratch
    )
    {
        const double Tiny = 1e-60;
        PowerResponse.Evaluate(ma, cosines, logs);
        PowerResponse.Evaluate(ar, cosines, scratch);

        // A root on the unit circle to within rounding must not make the curve infinite.
        Blas.Shift(logs, Tiny, logs);
        Blas.Shift(scratch, Tiny, scratch);
        Vectors.Divide(logs, scratch, logs);
        Vectors.Log(logs, logs);
        Blas.Shift(logs, logVariance, logs);
    }
}
