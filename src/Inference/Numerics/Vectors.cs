using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Elementwise kernels on padded spans; the first span sets the length. Unlike TensorPrimitives, their order of
/// summation never depends on a buffer's address, which reproducible chains need.
/// </summary>
internal static class Vectors
{
    private interface IOperation
    {
        static abstract T Apply<T>(T x, T y)
            where T : struct, ILanes<T>;
    }

    [MethodImpl(Lanes.Inline)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Lanes.Wide ? Dot<WideLanes>(x, y) : Dot<PortableLanes>(x, y);

    /// <summary>result = a·x + b·y.</summary>
    [MethodImpl(Lanes.Inline)]
    public static void Combine(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> result)
    {
        if (Lanes.Wide)
        {
            Combine<WideLanes>(a, x, b, y, result);
        }
        else
        {
            Combine<PortableLanes>(a, x, b, y, result);
        }
    }

    [MethodImpl(Lanes.Inline)]
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<Product>(x, y, result);

    [MethodImpl(Lanes.Inline)]
    public static void Divide(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<Quotient>(x, y, result);

    [MethodImpl(Lanes.Inline)]
    public static void Log(ReadOnlySpan<double> x, Span<double> result) => Map<Logarithm>(x, x, result);

    [MethodImpl(Lanes.Inline)]
    public static void Exp(ReadOnlySpan<double> x, Span<double> result) => Map<Exponential>(x, x, result);

    [MethodImpl(Lanes.Inline)]
    public static void Sqrt(ReadOnlySpan<double> x, Span<double> result) => Map<Root>(x, x, result);

    /// <summary>result = x·exp(−y).</summary>
    [MethodImpl(Lanes.Inline)]
    public static void DivideByExp(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Map<OverExp>(x, y, result);

    [MethodImpl(Lanes.Inline)]
    public static double Sum(ReadOnlySpan<double> x) => Lanes.Wide ? Sum<WideLanes>(x) : Sum<PortableLanes>(x);

    /// <summary>Σ log x, from products, with one logarithm for each stretch that stays well within range.</summary>
    [MethodImpl(Lanes.Hot)]
    public static double SumOfLogs(ReadOnlySpan<double> x)
    {
        Check(x.Length, x.Length, x.Length);
        double sum = 0,
            product = 1;
        for (var i = 0; i < x.Length; i += Lanes.Widest)
        {
            var part = x.Slice(i, Lanes.Widest);
            double first = part[0] * part[1] * (part[2] * part[3]),
                second = part[4] * part[5] * (part[6] * part[7]),
                next = product * (first * second);
            if (first is > 1e-50 and < 1e50 && second is > 1e-50 and < 1e50)
            {
                (sum, product) = next is > 1e-100 and < 1e100 ? (sum, next) : (sum + Math.Log(next), 1);
                continue;
            }

            foreach (var value in part)
            {
                sum += Math.Log(value);
            }
        }

        return sum + Math.Log(product);
    }

    public static void SinCos(ReadOnlySpan<double> angles, Span<double> sines, Span<double> cosines)
    {
        if (Lanes.Wide)
        {
            SinCos<WideLanes>(angles, sines, cosines);
        }
        else
        {
            SinCos<PortableLanes>(angles, sines, cosines);
        }
    }

    // The runtime's exponential is a call that cannot be inlined, and was the largest cost of a small model. This one
    // writes x as n·log 2 + r, takes exp(r) from its series, and saturates near the ends of the range of doubles.
    [MethodImpl(Lanes.Inline)]
    private static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        // Adding this leaves the nearest whole number, plus the exponent's bias, in the low bits.
        const double Rounder = (1.5 * (1L << 52)) + 1023;
        x = x.Clamp(-700, 700);
        var biased = T.MultiplyAdd(x, T.All(1.4426950408889634), T.All(Rounder));
        var r = T.MultiplyAdd(biased - T.All(Rounder), T.All(-0.6931471805599453), x);
        T r2 = r * r,
            r4 = r2 * r2;
        var low = T.MultiplyAdd(r2, T.MultiplyAdd(r, T.All(1.0 / 6), T.All(0.5)), r + T.All(1));
        var middle = T.MultiplyAdd(
            r2,
            T.MultiplyAdd(r, T.All(1.0 / 5040), T.All(1.0 / 720)),
            T.MultiplyAdd(r, T.All(1.0 / 120), T.All(1.0 / 24))
        );
        var high = T.MultiplyAdd(
            r2,
            T.MultiplyAdd(r, T.All(1.0 / 39916800), T.All(1.0 / 3628800)),
            T.MultiplyAdd(r, T.All(1.0 / 362880), T.All(1.0 / 40320))
        );
        return T.MultiplyAdd(r4, T.MultiplyAdd(r4, high, middle), low) * biased.LowBitsAsExponent();
    }

    [MethodImpl(Lanes.Inline)]
    private static void Check(int length, int second, int third) =>
        Lanes.Require(length % Lanes.Widest == 0 && second >= length && third >= length);

    [MethodImpl(Lanes.Inline)]
    private static void Map<TOperation>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where TOperation : struct, IOperation
    {
        if (Lanes.Wide)
        {
            Map<WideLanes, TOperation>(x, y, result);
        }
        else
        {
            Map<PortableLanes, TOperation>(x, y, result);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Map<T, TOperation>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where T : struct, ILanes<T>
        where TOperation : struct, IOperation
    {
        Check(x.Length, y.Length, result.Length);
        for (var i = 0; i < x.Length; i += T.Count)
        {
            TOperation.Apply(T.Load(x, i), T.Load(y, i)).Store(result, i);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static double Dot<T>(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        where T : struct, ILanes<T>
    {
        Check(x.Length, y.Length, y.Length);
        var sum = T.All(0);
        for (var i = 0; i < x.Length; i += T.Count)
        {
            sum = T.MultiplyAdd(T.Load(x, i), T.Load(y, i), sum);
        }

        return sum.Sum();
    }

    [MethodImpl(Lanes.Hot)]
    private static double Sum<T>(ReadOnlySpan<double> x)
        where T : struct, ILanes<T>
    {
        Check(x.Length, x.Length, x.Length);
        var sum = T.All(0);
        for (var i = 0; i < x.Length; i += T.Count)
        {
            sum += T.Load(x, i);
        }

        return sum.Sum();
    }

    [MethodImpl(Lanes.Hot)]
    private static void Combine<T>(
        double a,
        ReadOnlySpan<double> x,
        double b,
        ReadOnlySpan<double> y,
        Span<double> result
    )
        where T : struct, ILanes<T>
    {
        Check(x.Length, y.Length, result.Length);
        T first = T.All(a),
            second = T.All(b);
        for (var i = 0; i < x.Length; i += T.Count)
        {
            T.MultiplyAdd(first, T.Load(x, i), second * T.Load(y, i)).Store(result, i);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void SinCos<T>(ReadOnlySpan<double> angles, Span<double> sines, Span<double> cosines)
        where T : struct, ILanes<T>
    {
        Check(angles.Length, sines.Length, cosines.Length);
        for (var i = 0; i < angles.Length; i += T.Count)
        {
            var (sin, cos) = T.Load(angles, i).SinCos();
            sin.Store(sines, i);
            cos.Store(cosines, i);
        }
    }

    private readonly struct Product : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public static T Apply<T>(T x, T y)
            where T : struct, ILanes<T> => x * y;
    }

    private readonly struct Quotient : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public static T Apply<T>(T x, T y)
            where T : struct, ILanes<T> => x / y;
    }

    private readonly struct Logarithm : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public static T Apply<T>(T x, T y)
            where T : struct, ILanes<T> => x.Log();
    }

    private readonly struct Exponential : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public static T Apply<T>(T x, T y)
            where T : struct, ILanes<T> => Exp(x);
    }

    private readonly struct Root : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public static T Apply<T>(T x, T y)
            where T : struct, ILanes<T> => x.Sqrt();
    }

    private readonly struct OverExp : IOperation
    {
        [MethodImpl(Lanes.Inline)]
        public static T Apply<T>(T x, T y)
            where T : struct, ILanes<T> => x * Exp(T.All(0) - y);
    }
}
