using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// An in-place complex FFT for convolutions, on separate real and imaginary parts whose length is a power of two of
/// at least <see cref="Lanes.Block"/>. The spectrum is left in bit-reversed order, which a convolution never sees.
/// </summary>
internal sealed class PowerOfTwoFft
{
    private static PowerOfTwoFft s_largest = new(1024);

    // Entry h + i holds exp(−iπ i/h), for each half-length h and i < h, so a table serves every shorter length too.
    private readonly AlignedBuffer _cos;
    private readonly AlignedBuffer _sin;

    // For the stages inside one register: at 8·log2(h) + lane, the factor and the sign of that lane.
    private readonly AlignedBuffer _laneCos = new(3 * Lanes.Widest);
    private readonly AlignedBuffer _laneSin = new(3 * Lanes.Widest);
    private readonly AlignedBuffer _laneSign = new(3 * Lanes.Widest);

    private PowerOfTwoFft(int capacity)
    {
        _cos = new(capacity);
        _sin = new(capacity);
        for (var h = 1; h < capacity; h *= 2)
        {
            for (var i = 0; i < h; i++)
            {
                (_sin[h + i], _cos[h + i]) = double.SinCosPi(-(double)i / h);
            }
        }

        for (var at = 0; at < _laneSign.Length; at++)
        {
            int h = 1 << (at / Lanes.Widest),
                lane = at % Lanes.Widest;
            var twiddle = h + (lane % h);
            (_laneCos[at], _laneSin[at], _laneSign[at]) =
                (lane & h) == 0 ? (1, 0, 1) : (_cos[twiddle], _sin[twiddle], -1);
        }
    }

    /// <summary>The shortest supported length that holds <paramref name="count"/> values.</summary>
    public static int LengthFor(int count) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, Lanes.Block));

    /// <summary>A shared, immutable plan for all lengths up to <paramref name="length"/>.</summary>
    public static PowerOfTwoFft UpTo(int length)
    {
        var plan = s_largest;
        return plan._cos.Length >= length ? plan : s_largest = new(length);
    }

    /// <summary>Where a transform of length 2^bits leaves a frequency: its index with the bits reversed.</summary>
    [MethodImpl(Lanes.Inline)]
    public static int PlaceOf(int frequency, int bits)
    {
        var x = BinaryPrimitives.ReverseEndianness((uint)frequency);
        x = ((x & 0x0F0F0F0F) << 4) | ((x >> 4) & 0x0F0F0F0F);
        x = ((x & 0x33333333) << 2) | ((x >> 2) & 0x33333333);
        x = ((x & 0x55555555) << 1) | ((x >> 1) & 0x55555555);
        return (int)(x >> (32 - bits));
    }

    public void Forward(Span<double> re, Span<double> im)
    {
        Check(re, im);
        if (Lanes.Wide)
        {
            Forward<WideLanes>(re, im);
        }
        else
        {
            Forward<PortableLanes>(re, im);
        }
    }

    /// <summary>Multiplies two spectra and transforms back, into the first, without dividing by the length.</summary>
    public void InverseOfProduct(
        Span<double> re,
        Span<double> im,
        ReadOnlySpan<double> otherRe,
        ReadOnlySpan<double> otherIm
    )
    {
        Check(re, im);
        Lanes.Require(otherRe.Length >= re.Length && otherIm.Length >= re.Length);
        if (Lanes.Wide)
        {
            Inverse<WideLanes>(re, im, otherRe, otherIm);
        }
        else
        {
            Inverse<PortableLanes>(re, im, otherRe, otherIm);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Rotate<T>(ref T re, ref T im, T cos, T sin)
        where T : struct, ILanes<T> => (re, im) = ((re * cos) - (im * sin), T.MultiplyAdd(re, sin, im * cos));

    [MethodImpl(Lanes.Inline)]
    private static void RotateBack<T>(ref T re, ref T im, T cos, T sin)
        where T : struct, ILanes<T> => (re, im) = (T.MultiplyAdd(re, cos, im * sin), (im * cos) - (re * sin));

    [MethodImpl(Lanes.Inline)]
    private static void Butterfly<T>(ref T re, ref T im, T sign, int distance)
        where T : struct, ILanes<T> =>
        (re, im) = (T.MultiplyAdd(sign, re, re.Swap(distance)), T.MultiplyAdd(sign, im, im.Swap(distance)));

    private void Check(Span<double> re, Span<double> im) =>
        Lanes.Require(re.Length == LengthFor(re.Length) && re.Length == im.Length && re.Length <= _cos.Length);

    // Decimation in frequency. Long transforms recurse, so that the short stages run inside the first-level cache.
    [MethodImpl(Lanes.Hot)]
    private void Forward<T>(Span<double> re, Span<double> im)
        where T : struct, ILanes<T>
    {
        var half = re.Length / 2;
        if (half >= 1024)
        {
            ForwardStage<T>(re, im, half);
            Forward<T>(re[..half], im[..half]);
            Forward<T>(re[half..], im[half..]);
            return;
        }

        for (var h = half; h >= T.Count; h /= 2)
        {
            ForwardStage<T>(re, im, h);
        }

        T sign1 = T.Load(_laneSign, 0),
            sign2 = T.Load(_laneSign, 8),
            sign4 = T.Load(_laneSign, 16);
        T cos2 = T.Load(_laneCos, 8),
            sin2 = T.Load(_laneSin, 8),
            cos4 = T.Load(_laneCos, 16),
            sin4 = T.Load(_laneSin, 16);
        for (var i = 0; i < re.Length; i += T.Count)
        {
            T x = T.Load(re, i),
                y = T.Load(im, i);
            if (T.Count > 4)
            {
                Butterfly(ref x, ref y, sign4, 4);
                Rotate(ref x, ref y, cos4, sin4);
            }

            if (T.Count > 2)
            {
                Butterfly(ref x, ref y, sign2, 2);
                Rotate(ref x, ref y, cos2, sin2);
            }

            Butterfly(ref x, ref y, sign1, 1);
            x.Store(re, i);
            y.Store(im, i);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void ForwardStage<T>(Span<double> re, Span<double> im, int h)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<double> cos = _cos.Slice(h, h),
            sin = _sin.Slice(h, h);
        for (var pair = 0; pair < re.Length / 2; pair += T.Count)
        {
            int i = pair & (h - 1),
                low = (2 * pair) - i,
                high = low + h;
            T ar = T.Load(re, low),
                ai = T.Load(im, low),
                br = T.Load(re, high),
                bi = T.Load(im, high);
            T dr = ar - br,
                di = ai - bi;
            Rotate(ref dr, ref di, T.Load(cos, i), T.Load(sin, i));
            (ar + br).Store(re, low);
            (ai + bi).Store(im, low);
            dr.Store(re, high);
            di.Store(im, high);
        }
    }

    // The forward stages undone in reverse order.
    [MethodImpl(Lanes.Hot)]
    private void Inverse<T>(
        Span<double> re,
        Span<double> im,
        ReadOnlySpan<double> otherRe,
        ReadOnlySpan<double> otherIm
    )
        where T : struct, ILanes<T>
    {
        var half = re.Length / 2;
        if (half >= 1024)
        {
            Inverse<T>(re[..half], im[..half], otherRe, otherIm);
            Inverse<T>(re[half..], im[half..], otherRe[half..], otherIm[half..]);
            InverseStage<T>(re, im, half);
            return;
        }

        T sign1 = T.Load(_laneSign, 0),
            sign2 = T.Load(_laneSign, 8),
            sign4 = T.Load(_laneSign, 16);
        T cos2 = T.Load(_laneCos, 8),
            sin2 = T.Load(_laneSin, 8),
            cos4 = T.Load(_laneCos, 16),
            sin4 = T.Load(_laneSin, 16);
        for (var i = 0; i < re.Length; i += T.Count)
        {
            T x = T.Load(re, i),
                y = T.Load(im, i);
            Rotate(ref x, ref y, T.Load(otherRe, i), T.Load(otherIm, i));
            Butterfly(ref x, ref y, sign1, 1);
            if (T.Count > 2)
            {
                RotateBack(ref x, ref y, cos2, sin2);
                Butterfly(ref x, ref y, sign2, 2);
            }

            if (T.Count > 4)
            {
                RotateBack(ref x, ref y, cos4, sin4);
                Butterfly(ref x, ref y, sign4, 4);
            }

            x.Store(re, i);
            y.Store(im, i);
        }

        for (var h = T.Count; h <= half; h *= 2)
        {
            InverseStage<T>(re, im, h);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void InverseStage<T>(Span<double> re, Span<double> im, int h)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<double> cos = _cos.Slice(h, h),
            sin = _sin.Slice(h, h);
        for (var pair = 0; pair < re.Length / 2; pair += T.Count)
        {
            int i = pair & (h - 1),
                low = (2 * pair) - i,
                high = low + h;
            T ar = T.Load(re, low),
                ai = T.Load(im, low),
                br = T.Load(re, high),
                bi = T.Load(im, high);
            RotateBack(ref br, ref bi, T.Load(cos, i), T.Load(sin, i));
            (ar + br).Store(re, low);
            (ai + bi).Store(im, low);
            (ar - br).Store(re, high);
            (ai - bi).Store(im, high);
        }
    }
}
