using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>Dot products and the like, as in BLAS. They take spans of any length, for slices that have no room for padding. The first span sets the length.</summary>
internal static class Blas
{
    [MethodImpl(Lanes.Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var whole = x.Length & -Lanes.Widest;
        var sum =
            whole == 0 ? 0
            : Lanes.Wide ? Dot<WideLanes>(x[..whole], y[..whole])
            : Dot<PortableLanes>(x[..whole], y[..whole]);
        for (var i = whole; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    [MethodImpl(Lanes.Hot)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        var whole = x.Length & -Lanes.Widest;
        var sum = whole > 0 ? Vectors.Sum(x[..whole]) : 0;
        foreach (var value in x[whole..])
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>total += factor·x.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void AddMultiple(ReadOnlySpan<double> x, double factor, Span<double> total)
    {
        var whole = x.Length & -Lanes.Widest;
        if (whole > 0)
        {
            Vectors.Combine(factor, x[..whole], 1, total, total);
        }

        for (var i = whole; i < x.Length; i++)
        {
            total[i] += factor * x[i];
        }
    }

    /// <summary>result = x + shift.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void Shift(ReadOnlySpan<double> x, double shift, Span<double> result)
    {
        if (Lanes.Wide)
        {
            Shift<WideLanes>(x, shift, result[..x.Length]);
        }
        else
        {
            Shift<PortableLanes>(x, shift, result[..x.Length]);
        }
    }

    /// <summary>Writes x less its mean, and returns the mean.</summary>
    public static double Centre(ReadOnlySpan<double> x, Span<double> result)
    {
        var mean = Sum(x) / x.Length;
        Shift(x, -mean, result);
        return mean;
    }

    /// <summary>
    /// products[l·stride + m] = Σ x[i − l]·y[i − m] over rows.From ≤ i &lt; rows.To, for
    /// l and m from 0 to their last lags. Only the first row and column need whole sums: each other entry is its
    /// upper left neighbour moved along by one sample.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public static void LaggedProducts(
        ReadOnlySpan<double> x,
        int lastLagOfX,
        ReadOnlySpan<double> y,
        int lastLagOfY,
        (int From, int To) rows,
        Span<double> products,
        int stride
    )
    {
        var (from, to) = rows;
        for (var m = 0; m <= lastLagOfY; m++)
        {
            products[m] = Dot(x[from..to], y[(from - m)..]);
        }

        var symmetric = x == y;
        for (var l = 1; l <= lastLagOfX; l++)
        {
            var row = products.Slice(l * stride, lastLagOfY + 1);
            var above = products.Slice((l - 1) * stride, lastLagOfY);
            row[0] = symmetric ? products[l] : Dot(y[from..to], x[(from - l)..]);
            var entering = x[from - l];
            var leaving = x[to - l];
            for (var m = 1; m < row.Length; m++)
            {
                row[m] = above[m - 1] + (entering * y[from - m]) - (leaving * y[to - m]);
            }
        }
    }

    // Four sums go at once, so that none waits for its last addition.
    [MethodImpl(Lanes.Inline)]
    private static double Dot<T>(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        var (first, second, third, fourth) = (T.All(0), T.All(0), T.All(0), T.All(0));
        var i = 0;
        for (; i + (4 * w) <= x.Length; i += 4 * w)
        {
            first = T.MultiplyAdd(T.Load(x, i), T.Load(y, i), first);
            second = T.MultiplyAdd(T.Load(x, i + w), T.Load(y, i + w), second);
            third = T.MultiplyAdd(T.Load(x, i + (2 * w)), T.Load(y, i + (2 * w)), third);
            fourth = T.MultiplyAdd(T.Load(x, i + (3 * w)), T.Load(y, i + (3 * w)), fourth);
        }

        for (; i < x.Length; i += w)
        {
            first = T.MultiplyAdd(T.Load(x, i), T.Load(y, i), first);
        }

        return (first + second + (third + fourth)).Sum();
    }

    [MethodImpl(Lanes.Inline)]
    private static void Shift<T>(ReadOnlySpan<double> x, double shift, Span<double> result)
        where T : struct, ILanes<T>
    {
        var i = 0;
        for (; i + T.Count <= x.Length; i += T.Count)
        {
            (T.Load(x, i) + T.All(shift)).Store(result, i);
        }

        for (; i < x.Length; i++)
        {
            result[i] = x[i] + shift;
        }
    }
}
