using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Sliding dot products: result[s] = Σ_t fixed[t]·sliding[s + t]. Results are written in whole blocks, so the result and
/// the sliding span must have <see cref="Lanes.Block"/> to spare, and the spare part of the sliding span must be finite.
/// </summary>
internal static class Correlation
{
    public static void Of(ReadOnlySpan<double> fixedPart, ReadOnlySpan<double> sliding, int count, Span<double> result)
    {
        Lanes.Require(
            result.Length >= Lanes.PadToBlock(count) && sliding.Length >= fixedPart.Length + Lanes.PadToBlock(count)
        );
        if (Lanes.Wide)
        {
            Of<WideLanes>(fixedPart, sliding, count, result);
        }
        else
        {
            Of<PortableLanes>(fixedPart, sliding, count, result);
        }
    }

    /// <summary>
    /// Slides a filter of <paramref name="length"/> terms, followed by zeros, over itself and over two other sequences,
    /// at the lags below its length, with zeros up to the next whole register of the widest kind. The three share every load of the filter.
    /// </summary>
    [MethodImpl(Lanes.Inline)]
    public static void OfFilter(
        ReadOnlySpan<double> filter,
        int length,
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        Span<double> withItself,
        Span<double> withFirst,
        Span<double> withSecond
    )
    {
        var padded = Lanes.PadToBlock(length);
        Lanes.Require(
            filter.Length >= length + Lanes.Block
                && withItself.Length >= padded
                && withFirst.Length >= padded
                && withSecond.Length >= padded
        );
        if (Lanes.Wide)
        {
            OfFilter<WideLanes>(filter, first[..length], second[..length], withItself, withFirst, withSecond);
        }
        else
        {
            OfFilter<PortableLanes>(filter, first[..length], second[..length], withItself, withFirst, withSecond);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Of<T>(
        ReadOnlySpan<double> fixedPart,
        ReadOnlySpan<double> sliding,
        int count,
        Span<double> result
    )
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        for (var s = 0; s < count; s += 4 * w)
        {
            T r0 = default,
                r1 = default,
                r2 = default,
                r3 = default;

            // Weights a register apart meet the same values one register on, so each step needs one unaligned load, not four.
            for (var lane = 0; lane < Math.Min(w, fixedPart.Length); lane++)
            {
                T v0 = T.Load(sliding, s + lane),
                    v1 = T.Load(sliding, s + lane + w),
                    v2 = T.Load(sliding, s + lane + (2 * w));
                for (var t = lane; t < fixedPart.Length; t += w)
                {
                    T weight = T.All(fixedPart[t]),
                        v3 = T.Load(sliding, s + t + (3 * w));
                    (r0, r1) = (T.MultiplyAdd(weight, v0, r0), T.MultiplyAdd(weight, v1, r1));
                    (r2, r3) = (T.MultiplyAdd(weight, v2, r2), T.MultiplyAdd(weight, v3, r3));
                    (v0, v1, v2) = (v1, v2, v3);
                }
            }

            r0.Store(result, s);
            r1.Store(result, s + w);
            r2.Store(result, s + (2 * w));
            r3.Store(result, s + (3 * w));
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void OfFilter<T>(
        ReadOnlySpan<double> filter,
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        Span<double> withItself,
        Span<double> withFirst,
        Span<double> withSecond
    )
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        for (var s = 0; s < Lanes.Pad(first.Length); s += 2 * w)
        {
            T a0 = default,
                a1 = default,
                b0 = default,
                b1 = default,
                c0 = default,
                c1 = default;
            for (var t = 0; t < first.Length - s; t++)
            {
                T low = T.Load(filter, s + t),
                    high = T.Load(filter, s + t + w),
                    a = T.All(filter[t]),
                    b = T.All(first[t]),
                    c = T.All(second[t]);
                (a0, b0, c0) = (T.MultiplyAdd(a, low, a0), T.MultiplyAdd(b, low, b0), T.MultiplyAdd(c, low, c0));
                (a1, b1, c1) = (T.MultiplyAdd(a, high, a1), T.MultiplyAdd(b, high, b1), T.MultiplyAdd(c, high, c1));
            }

            a0.Store(withItself, s);
            a1.Store(withItself, s + w);
            b0.Store(withFirst, s);
            b1.Store(withFirst, s + w);
            c0.Store(withSecond, s);
            c1.Store(withSecond, s + w);
        }
    }
}
