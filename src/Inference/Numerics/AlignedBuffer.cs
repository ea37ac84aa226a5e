using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>Zeroed doubles that start on a cache line, with the length padded to whole registers.</summary>
internal readonly struct AlignedBuffer
{
    private const int CacheLineBytes = 64;

    private readonly double[] _array;
    private readonly int _offset;

    public unsafe AlignedBuffer(int length)
    {
        Length = Lanes.Pad(length);
        _array = GC.AllocateArray<double>(Length + Lanes.Widest, pinned: true);
        _offset = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) & (CacheLineBytes - 1)) / sizeof(double);
    }

    public int Length { get; }

    public Span<double> Span
    {
        [MethodImpl(Lanes.Inline)]
        get => new(_array, _offset, Length);
    }

    public ref double this[int index]
    {
        [MethodImpl(Lanes.Inline)]
        get => ref _array[_offset + index];
    }

    [MethodImpl(Lanes.Inline)]
    public static implicit operator Span<double>(AlignedBuffer buffer) => buffer.Span;

    [MethodImpl(Lanes.Inline)]
    public static implicit operator ReadOnlySpan<double>(AlignedBuffer buffer) => buffer.Span;

    /// <summary>This buffer if it is long enough, and otherwise a new one, at least twice as long.</summary>
    public AlignedBuffer AtLeast(int length) => length <= Length ? this : new(Math.Max(length, 2 * Length));

    [MethodImpl(Lanes.Inline)]
    public Span<double> Slice(int start, int length) => Span.Slice(start, length);

    [MethodImpl(Lanes.Inline)]
    public Span<double> First(int length) => Span[..length];
}
