using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Sums of cos(kω) over k, and over a grid of ω, by the recurrence cos((k + 1)ω) = 2 cos ω cos(kω) − cos((k − 1)ω).
/// The grid is given as cos ω, padded to <see cref="Lanes.Block"/>, so no table of the basis is built or read.
/// </summary>
/// <remarks>
/// At ω and π − ω the even terms are equal and the odd terms opposite. So where the first <c>mirrored</c> points of a
/// grid pair off like that, first with last, half the work serves both halves.
/// </remarks>
internal static class CosineSeries
{
    /// <summary>values[j] = Σ_k coefficients[k] cos(kω_j), by Clenshaw's method. Given <paramref name="mirrored"/>, only that many values are defined.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Evaluate(
        ReadOnlySpan<double> coefficients,
        ReadOnlySpan<double> cosines,
        Span<double> values,
        int mirrored = 0
    )
    {
        Lanes.Require(
            cosines.Length % Lanes.Block == 0 && values.Length >= cosines.Length && (uint)mirrored <= cosines.Length
        );
        mirrored = Halves(mirrored) ? mirrored : 0;
        cosines = mirrored > 0 ? cosines[..HalfOf(mirrored)] : cosines;
        if (Lanes.Wide)
        {
            Evaluate<WideLanes>(coefficients, cosines, values, mirrored);
        }
        else
        {
            Evaluate<PortableLanes>(coefficients, cosines, values, mirrored);
        }
    }

    /// <summary>
    /// moments[k] = Σ_j weights[j] cos(kω_j), over the first <paramref name="mirrored"/> points if that is given, which
    /// <see cref="Halves"/> must allow. The scratch holds a register for each moment, and three more.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static void Moments(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> cosines,
        Span<double> moments,
        Span<double> scratch,
        int mirrored = 0
    )
    {
        Lanes.Require(
            cosines.Length % Lanes.Block == 0
                && weights.Length >= cosines.Length
                && scratch.Length >= ScratchLength(moments.Length)
        );
        Lanes.Require(mirrored == 0 || (Halves(mirrored) && mirrored <= cosines.Length));
        cosines = mirrored > 0 ? cosines[..HalfOf(mirrored)] : cosines;
        if (Lanes.Wide)
        {
            Moments<WideLanes>(weights, cosines, moments, scratch, mirrored);
        }
        else
        {
            Moments<PortableLanes>(weights, cosines, moments, scratch, mirrored);
        }
    }

    /// <summary>cos(2πν) of some frequencies in cycles a sample, padded to whole blocks.</summary>
    public static AlignedBuffer Grid(IReadOnlyList<double> frequencies)
    {
        var cosines = new AlignedBuffer(Lanes.PadToBlock(frequencies.Count));
        for (var j = 0; j < frequencies.Count; j++)
        {
            cosines[j] = double.CosPi(2 * frequencies[j]);
        }

        return cosines;
    }

    /// <summary>The series at one frequency, in cycles a sample.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double At(ReadOnlySpan<double> coefficients, double frequency)
    {
        var cosine = double.CosPi(2 * frequency);
        double latest = 0;
        double before = 0;
        for (var k = coefficients.Length - 1; k >= 0; k--)
        {
            (latest, before) = (coefficients[k] - before + (2 * cosine * latest), latest);
        }

        return latest - (cosine * before);
    }

    /// <summary>Whether this many mirrored points fill a block, so that they can be folded.</summary>
    [MethodImpl(Lanes.Inline)]
    public static bool Halves(int mirrored) => mirrored >= Lanes.Block;

    public static int ScratchLength(int moments) => (moments + 3) * Lanes.Widest;

    [MethodImpl(Lanes.Inline)]
    private static int HalfOf(int mirrored) => Lanes.PadToBlock((mirrored + 1) / 2);

    [MethodImpl(Lanes.Inline)]
    private static void Unfold<T>(T even, T odd, Span<double> values, int at, int mirrored)
        where T : struct, ILanes<T>
    {
        (even + odd).Store(values, at);
        if (mirrored > 0)
        {
            (even - odd).Reverse().Store(values, mirrored - at - T.Count);
        }
    }

    // The weights of the even and the odd terms. Lanes past the middle were counted as their mirrors, and the middle itself counts half.
    [MethodImpl(Lanes.Inline)]
    private static (T Even, T Odd) Fold<T>(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> cosines,
        int at,
        int mirrored
    )
        where T : struct, ILanes<T>
    {
        var own = T.Load(weights, at);
        if (mirrored == 0)
        {
            return (own, own * T.Load(cosines, at));
        }

        T other = T.Load(weights, mirrored - at - T.Count).Reverse(),
            share = (T.All((0.5 * mirrored) - at) - T.Load([0, 1, 2, 3, 4, 5, 6, 7], 0)).Clamp(0, 1);
        return (share * (own + other), share * (own - other) * T.Load(cosines, at));
    }

    /// <summary>2 cos 2ω, given cos ω.</summary>
    [MethodImpl(Lanes.Inline)]
    private static T DoubleAngle<T>(T cosine)
        where T : struct, ILanes<T> => T.MultiplyAdd(T.All(4) * cosine, cosine, T.All(-2));

    [MethodImpl(Lanes.Inline)]
    private static T Term<T>(ReadOnlySpan<double> coefficients, int k)
        where T : struct, ILanes<T> => T.All((uint)k < (uint)coefficients.Length ? coefficients[k] : 0);

    // Even and odd k each follow a recurrence in 2ω. With four registers of frequencies, that makes eight independent
    // chains, enough to hide the latency of the multiply-add.
    [MethodImpl(Lanes.Hot)]
    private static void Evaluate<T>(
        ReadOnlySpan<double> coefficients,
        ReadOnlySpan<double> cosines,
        Span<double> values,
        int mirrored
    )
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        for (var j = 0; j < cosines.Length; j += 4 * w)
        {
            T y0 = DoubleAngle(T.Load(cosines, j)),
                e0 = default,
                f0 = default,
                o0 = default,
                p0 = default;
            T y1 = DoubleAngle(T.Load(cosines, j + w)),
                e1 = default,
                f1 = default,
                o1 = default,
                p1 = default;
            T y2 = DoubleAngle(T.Load(cosines, j + (2 * w))),
                e2 = default,
                f2 = default,
                o2 = default,
                p2 = default;
            T y3 = DoubleAngle(T.Load(cosines, j + (3 * w))),
                e3 = default,
                f3 = default,
                o3 = default,
                p3 = default;
            for (var k = (coefficients.Length - 1) | 3; k > 0; k -= 4)
            {
                T odd = Term<T>(coefficients, k),
                    even = Term<T>(coefficients, k - 1);
                (f0, p0) = (T.MultiplyAdd(y0, e0, even - f0), T.MultiplyAdd(y0, o0, odd - p0));
                (f1, p1) = (T.MultiplyAdd(y1, e1, even - f1), T.MultiplyAdd(y1, o1, odd - p1));
                (f2, p2) = (T.MultiplyAdd(y2, e2, even - f2), T.MultiplyAdd(y2, o2, odd - p2));
                (f3, p3) = (T.MultiplyAdd(y3, e3, even - f3), T.MultiplyAdd(y3, o3, odd - p3));
                (odd, even) = (Term<T>(coefficients, k - 2), Term<T>(coefficients, k - 3));
                (e0, o0) = (T.MultiplyAdd(y0, f0, even - e0), T.MultiplyAdd(y0, p0, odd - o0));
                (e1, o1) = (T.MultiplyAdd(y1, f1, even - e1), T.MultiplyAdd(y1, p1, odd - o1));
                (e2, o2) = (T.MultiplyAdd(y2, f2, even - e2), T.MultiplyAdd(y2, p2, odd - o2));
                (e3, o3) = (T.MultiplyAdd(y3, f3, even - e3), T.MultiplyAdd(y3, p3, odd - o3));
            }

            var half = T.All(-0.5);
            Unfold(T.MultiplyAdd(half * y0, f0, e0), T.Load(cosines, j) * (o0 - p0), values, j, mirrored);
            Unfold(T.MultiplyAdd(half * y1, f1, e1), T.Load(cosines, j + w) * (o1 - p1), values, j + w, mirrored);
            Unfold(
                T.MultiplyAdd(half * y2, f2, e2),
                T.Load(cosines, j + (2 * w)) * (o2 - p2),
                values,
                j + (2 * w),
                mirrored
            );
            Unfold(
                T.MultiplyAdd(half * y3, f3, e3),
                T.Load(cosines, j + (3 * w)) * (o3 - p3),
                values,
                j + (3 * w),
                mirrored
            );
        }
    }

    // The terms carry a sign that flips every four k, which turns each step of a recurrence into one multiply-add.
    [MethodImpl(Lanes.Hot)]
    private static void Moments<T>(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> cosines,
        Span<double> moments,
        Span<double> sums,
        int mirrored
    )
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        sums[..((moments.Length + 3) * w)].Clear();
        T half = T.All(0.5),
            one = T.All(1);
        for (var j = 0; j < cosines.Length; j += 4 * w)
        {
            var (y0, (e0, o0)) = (DoubleAngle(T.Load(cosines, j)), Fold<T>(weights, cosines, j, mirrored));
            var (y1, (e1, o1)) = (DoubleAngle(T.Load(cosines, j + w)), Fold<T>(weights, cosines, j + w, mirrored));
            var (y2, (e2, o2)) = (
                DoubleAngle(T.Load(cosines, j + (2 * w))),
                Fold<T>(weights, cosines, j + (2 * w), mirrored)
            );
            var (y3, (e3, o3)) = (
                DoubleAngle(T.Load(cosines, j + (3 * w))),
                Fold<T>(weights, cosines, j + (3 * w), mirrored)
            );
            T z0 = default(T) - y0,
                f0 = half * y0 * e0,
                p0 = (y0 - one) * o0;
            T z1 = default(T) - y1,
                f1 = half * y1 * e1,
                p1 = (y1 - one) * o1;
            T z2 = default(T) - y2,
                f2 = half * y2 * e2,
                p2 = (y2 - one) * o2;
            T z3 = default(T) - y3,
                f3 = half * y3 * e3,
                p3 = (y3 - one) * o3;
            for (var at = 0; at < moments.Length * w; at += 4 * w)
            {
                (T.Load(sums, at) + (e0 + e1 + (e2 + e3))).Store(sums, at);
                (T.Load(sums, at + w) + (o0 + o1 + (o2 + o3))).Store(sums, at + w);
                (T.Load(sums, at + (2 * w)) + (f0 + f1 + (f2 + f3))).Store(sums, at + (2 * w));
                (T.Load(sums, at + (3 * w)) + (p0 + p1 + (p2 + p3))).Store(sums, at + (3 * w));
                (e0, o0) = (T.MultiplyAdd(z0, f0, e0), T.MultiplyAdd(z0, p0, o0));
                (e1, o1) = (T.MultiplyAdd(z1, f1, e1), T.MultiplyAdd(z1, p1, o1));
                (e2, o2) = (T.MultiplyAdd(z2, f2, e2), T.MultiplyAdd(z2, p2, o2));
                (e3, o3) = (T.MultiplyAdd(z3, f3, e3), T.MultiplyAdd(z3, p3, o3));
                (f0, p0) = (T.MultiplyAdd(y0, e0, f0), T.MultiplyAdd(y0, o0, p0));
                (f1, p1) = (T.MultiplyAdd(y1, e1, f1), T.MultiplyAdd(y1, o1, p1));
                (f2, p2) = (T.MultiplyAdd(y2, e2, f2), T.MultiplyAdd(y2, o2, p2));
                (f3, p3) = (T.MultiplyAdd(y3, e3, f3), T.MultiplyAdd(y3, o3, p3));
            }
        }

        for (var k = 0; k < moments.Length; k++)
        {
            moments[k] = (1 - ((k & 4) >> 1)) * T.Load(sums, k * w).Sum();
        }
    }
}
