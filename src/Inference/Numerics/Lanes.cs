using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// A SIMD register of doubles. Kernels are written once against this, because <see cref="Vector{T}"/> stops at
/// 256 bits. Loads and stores are unchecked: a kernel checks its lengths on entry.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T All(double value);

    static abstract T Load(ReadOnlySpan<double> source, int index);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    void Store(Span<double> destination, int index);

    double Sum();

    /// <summary>A lane that is not a number may become either bound.</summary>
    T Clamp(double lowest, double highest);

    /// <summary>The doubles whose exponent fields are the low bits of these lanes.</summary>
    T LowBitsAsExponent();

    T Log();

    T Sqrt();

    (T Sin, T Cos) SinCos();

    /// <summary>Lane i takes the value of lane i XOR <paramref name="distance"/>, a power of two below the count.</summary>
    T Swap(int distance);

    T Reverse();
}

/// <summary>Chooses the register width, and pads lengths so that kernels need no scalar tail.</summary>
internal static class Lanes
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Marks a hot loop: it is optimised on first call, not after the start-up of a busy process ends.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Doubles in the widest register.</summary>
    public const int Widest = 8;

    /// <summary>Doubles in four of the widest registers, the step of the unrolled kernels.</summary>
    public const int Block = 4 * Widest;

    public static bool Wide => Vector512.IsHardwareAccelerated;

    public static int Pad(int length) => (length + Widest - 1) & -Widest;

    public static int PadToBlock(int length) => (length + Block - 1) & -Block;

    /// <summary>The guard of the unchecked loads: a failure is a bug in the caller.</summary>
    [MethodImpl(Inline)]
    public static void Require(bool lengthsFit)
    {
        if (!lengthsFit)
        {
            Fail();
        }

        static void Fail() =>
            throw new ArgumentException("A kernel was given a buffer that is too short or not padded.");
    }
}

internal readonly struct WideLanes(Vector512<double> value) : ILanes<WideLanes>
{
    private readonly Vector512<double> _value = value;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(Lanes.Inline)]
    public static WideLanes All(double value) => new(Vector512.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static WideLanes Load(ReadOnlySpan<double> source, int index) =>
        new(Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(source), (uint)index));

    [MethodImpl(Lanes.Inline)]
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Lanes.Inline)]
    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a._value + b._value);

    [MethodImpl(Lanes.Inline)]
    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a._value - b._value);

    [MethodImpl(Lanes.Inline)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a._value * b._value);

    [MethodImpl(Lanes.Inline)]
    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a._value / b._value);

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<double> destination, int index) =>
        _value.StoreUnsafe(ref MemoryMarshal.GetReference(destination), (uint)index);

    [MethodImpl(Lanes.Inline)]
    public double Sum() => Vector512.Sum(_value);

    [MethodImpl(Lanes.Inline)]
    public WideLanes Clamp(double lowest, double highest) =>
        new(Vector512.ClampNative(_value, Vector512.Create(lowest), Vector512.Create(highest)));

    [MethodImpl(Lanes.Inline)]
    public WideLanes LowBitsAsExponent() => new(_value << 52);

    [MethodImpl(Lanes.Inline)]
    public WideLanes Log() => new(Vector512.Log(_value));

    [MethodImpl(Lanes.Inline)]
    public WideLanes Sqrt() => new(Vector512.Sqrt(_value));

    [MethodImpl(Lanes.Inline)]
    public (WideLanes Sin, WideLanes Cos) SinCos()
    {
        var (sin, cos) = Vector512.SinCos(_value);
        return (new(sin), new(cos));
    }

    [MethodImpl(Lanes.Inline)]
    public WideLanes Reverse() => new(Vector512.Shuffle(_value, Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0)));

    [MethodImpl(Lanes.Inline)]
    public WideLanes Swap(int distance) =>
        new(
            distance switch
            {
                1 => Vector512.Shuffle(_value, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6)),
                2 => Vector512.Shuffle(_value, Vector512.Create(2, 3, 0, 1, 6, 7, 4, 5)),
                _ => Vector512.Shuffle(_value, Vector512.Create(4, 5, 6, 7, 0, 1, 2, 3)),
            }
        );
}

internal readonly struct PortableLanes(Vector<double> value) : ILanes<PortableLanes>
{
    private readonly Vector<double> _value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(Lanes.Inline)]
    public static PortableLanes All(double value) => new(Vector.Create(value));

    [MethodImpl(Lanes.Inline)]
    public static PortableLanes Load(ReadOnlySpan<double> source, int index) =>
        new(Vector.LoadUnsafe(ref MemoryMarshal.GetReference(source), (uint)index));

    [MethodImpl(Lanes.Inline)]
    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Vector.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Lanes.Inline)]
    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a._value + b._value);

    [MethodImpl(Lanes.Inline)]
    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a._value - b._value);

    [MethodImpl(Lanes.Inline)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a._value * b._value);

    [MethodImpl(Lanes.Inline)]
    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a._value / b._value);

    [MethodImpl(Lanes.Inline)]
    public void Store(Span<double> destination, int index) =>
        _value.StoreUnsafe(ref MemoryMarshal.GetReference(destination), (uint)index);

    [MethodImpl(Lanes.Inline)]
    public double Sum() => Vector.Sum(_value);

    [MethodImpl(Lanes.Inline)]
    public PortableLanes Clamp(double lowest, double highest) =>
        new(Vector.ClampNative(_value, Vector.Create(lowest), Vector.Create(highest)));

    [MethodImpl(Lanes.Inline)]
    public PortableLanes LowBitsAsExponent() => new(_value << 52);

    [MethodImpl(Lanes.Inline)]
    public PortableLanes Log() => new(Vector.Log(_value));

    [MethodImpl(Lanes.Inline)]
    public PortableLanes Sqrt() => new(Vector.SquareRoot(_value));

    [MethodImpl(Lanes.Inline)]
    public (PortableLanes Sin, PortableLanes Cos) SinCos()
    {
        var (sin, cos) = Vector.SinCos(_value);
        return (new(sin), new(cos));
    }

    [MethodImpl(Lanes.Inline)]
    public PortableLanes Reverse() =>
        Count switch
        {
            2 => Swap(1),
            4 => new(Vector256.Shuffle(_value.AsVector256(), Vector256.Create(3, 2, 1, 0)).AsVector()),
            _ => Swap(Count - 1),
        };

    [MethodImpl(Lanes.Inline)]
    public PortableLanes Swap(int distance) =>
        new(
            (Count, distance) switch
            {
                (2, _) => Vector128.Shuffle(_value.AsVector128(), Vector128.Create(1, 0)).AsVector(),
                (4, 1) => Vector256.Shuffle(_value.AsVector256(), Vector256.Create(1, 0, 3, 2)).AsVector(),
                (4, _) => Vector256.Shuffle(_value.AsVector256(), Vector256.Create(2, 3, 0, 1)).AsVector(),
                _ => Vector512
                    .Shuffle(_value.AsVector512(), Vector512<long>.Indices ^ Vector512.Create((long)distance))
                    .AsVector(),
            }
        );
}
