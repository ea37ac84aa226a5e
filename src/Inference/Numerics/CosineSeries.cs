using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Sums of cos(kω) over k, and over a grid of ω, by the recurrence cos((k + 1)ω) = 2 cos ω cos(kω) − cos((k − 1)ω).
/// The grid is given as cos ω, padded to <see cref="Lanes.Block"/>, so no table of the basis is built or read.
/// </summary>
internal static class CosineSeries
{
    /// <summary>values[j] = Σ_k coefficients[k] cos(kω_j), by Clenshaw's method.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Evaluate(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> cosines, Span<double> values)
    {
        Lanes.Require(cosines.Length % Lanes.Block == 0 && values.Length >= cosines.Length);
        if (Lanes.Wide)
        {
            Evaluate<WideLanes>(coefficients, cosines, values);
        }
        else
        {
            Evaluate<PortableLanes>(coefficients, cosines, values);
        }
    }

    /// <summary>moments[k] = Σ_j weights[j] cos(kω_j). The scratch holds a register for each moment, and one more.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Moments(ReadOnlySpan<double> weights, ReadOnlySpan<double> cosines, Span<double> moments, Span<double> scratch)
    {
        Lanes.Require(cosines.Length % Lanes.Block == 0 && weights.Length >= cosines.Length && scratch.Length >= ScratchLength(moments.Length));
        if (Lanes.Wide)
        {
            Moments<WideLanes>(weights, cosines, moments, scratch);
        }
        else
        {
            Moments<PortableLanes>(weights, cosines, moments, scratch);
        }
    }

    public static int ScratchLength(int moments) => (moments + 1) * Lanes.Widest;

    // Four independent recurrences run side by side, to hide the latency of the multiply-add.
    [MethodImpl(Lanes.Hot)]
    private static void Evaluate<T>(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> cosines, Span<double> values)
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        T two = T.All(2), half = T.All(0.5), constant = T.All(coefficients[0]);
        var top = coefficients.Length - 1;
        var leading = T.All(top % 2 == 1 ? coefficients[top] : 0);
        for (var j = 0; j < cosines.Length; j += 4 * w)
        {
            T x0 = two * T.Load(cosines, j), x1 = two * T.Load(cosines, j + w);
            T x2 = two * T.Load(cosines, j + (2 * w)), x3 = two * T.Load(cosines, j + (3 * w));
            T a0 = leading, a1 = leading, a2 = leading, a3 = leading;
            T b0 = default, b1 = default, b2 = default, b3 = default;
            for (var k = top & ~1; k > 0; k -= 2)
            {
                T even = T.All(coefficients[k]), odd = T.All(coefficients[k - 1]);
                b0 = T.MultiplyAdd(x0, a0, even - b0);
                b1 = T.MultiplyAdd(x1, a1, even - b1);
                b2 = T.MultiplyAdd(x2, a2, even - b2);
                b3 = T.MultiplyAdd(x3, a3, even - b3);
                a0 = T.MultiplyAdd(x0, b0, odd - a0);
                a1 = T.MultiplyAdd(x1, b1, odd - a1);
                a2 = T.MultiplyAdd(x2, b2, odd - a2);
                a3 = T.MultiplyAdd(x3, b3, odd - a3);
            }

            T.MultiplyAdd(half * x0, a0, constant - b0).Store(values, j);
            T.MultiplyAdd(half * x1, a1, constant - b1).Store(values, j + w);
            T.MultiplyAdd(half * x2, a2, constant - b2).Store(values, j + (2 * w));
            T.MultiplyAdd(half * x3, a3, constant - b3).Store(values, j + (3 * w));
        }
    }

    // The terms carry the signs + + − − of k mod 4, which turns each step of the recurrence into one multiply-add.
    [MethodImpl(Lanes.Hot)]
    private static void Moments<T>(ReadOnlySpan<double> weights, ReadOnlySpan<double> cosines, Span<double> moments, Span<double> sums)
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        sums[..((moments.Length + 1) * w)].Clear();
        T plus = T.All(2), minus = T.All(-2);
        for (var j = 0; j < cosines.Length; j += 4 * w)
        {
            T x0 = T.Load(cosines, j), x1 = T.Load(cosines, j + w), x2 = T.Load(cosines, j + (2 * w)), x3 = T.Load(cosines, j + (3 * w));
            T a0 = T.Load(weights, j), a1 = T.Load(weights, j + w), a2 = T.Load(weights, j + (2 * w)), a3 = T.Load(weights, j + (3 * w));
            T b0 = a0 * x0, b1 = a1 * x1, b2 = a2 * x2, b3 = a3 * x3;
            T y0 = minus * x0, y1 = minus * x1, y2 = minus * x2, y3 = minus * x3;
            x0 *= plus;
            x1 *= plus;
            x2 *= plus;
            x3 *= plus;
            for (var at = 0; at < moments.Length * w; at += 2 * w)
            {
                (T.Load(sums, at) + (a0 + a1 + (a2 + a3))).Store(sums, at);
                (T.Load(sums, at + w) + (b0 + b1 + (b2 + b3))).Store(sums, at + w);
                a0 = T.MultiplyAdd(y0, b0, a0);
                a1 = T.MultiplyAdd(y1, b1, a1);
                a2 = T.MultiplyAdd(y2, b2, a2);
                a3 = T.MultiplyAdd(y3, b3, a3);
                b0 = T.MultiplyAdd(x0, a0, b0);
                b1 = T.MultiplyAdd(x1, a1, b1);
                b2 = T.MultiplyAdd(x2, a2, b2);
                b3 = T.MultiplyAdd(x3, a3, b3);
            }
        }

        for (var k = 0; k < moments.Length; k++)
        {
            moments[k] = (1 - (k & 2)) * T.Load(sums, k * w).Sum();
        }
    }
}
