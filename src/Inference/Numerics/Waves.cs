using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// Sinusoids at whole steps of time. One block of cosines and sines is computed, and each later block is that one
/// turned through an angle, which costs two multiplications a sample.
/// </summary>
internal static class Waves
{
    private const int Block = 2 * Lanes.Block;

    // Turning gathers rounding, so every so many blocks the angle is computed afresh.
    private const int BlocksBetweenFreshAngles = 256;

    /// <summary>Adds a·cos(2πνt) + b·sin(2πνt), from t = <paramref name="firstTime"/> on.</summary>
    public static void Add(double frequency, double a, double b, double firstTime, Span<double> samples)
    {
        if (Lanes.Wide)
        {
            Add<WideLanes>(frequency, a, b, firstTime, samples);
        }
        else
        {
            Add<PortableLanes>(frequency, a, b, firstTime, samples);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Add<T>(double frequency, double a, double b, double firstTime, Span<double> samples)
        where T : struct, ILanes<T>
    {
        var count = samples.Length;
        Span<double> times = stackalloc double[Block];
        Span<double> cosines = stackalloc double[Block];
        Span<double> sines = stackalloc double[Block];
        for (var t = 0; t < Block; t++)
        {
            times[t] = t;
        }

        Vectors.Combine(2 * Math.PI * frequency, times, 0, times, cosines);
        Vectors.SinCos(cosines, sines, cosines);
        var turn = double.SinCosPi(2 * frequency * Block);
        (double Sin, double Cos) angle = default;
        for (var start = 0; start < count; start += Block)
        {
            if (start % (Block * BlocksBetweenFreshAngles) == 0)
            {
                angle = double.SinCosPi(2 * frequency * (firstTime + start));
            }

            var length = Math.Min(Block, count - start);
            var i = 0;
            for (; i + T.Count <= length; i += T.Count)
            {
                var cos = (T.Load(cosines, i) * T.All(angle.Cos)) - (T.Load(sines, i) * T.All(angle.Sin));
                var sin = (T.Load(sines, i) * T.All(angle.Cos)) + (T.Load(cosines, i) * T.All(angle.Sin));
                (T.Load(samples, start + i) + T.MultiplyAdd(T.All(a), cos, T.All(b) * sin)).Store(samples, start + i);
            }

            for (; i < length; i++)
            {
                var (sin, cos) = Turned((sines[i], cosines[i]), angle);
                samples[start + i] += (a * cos) + (b * sin);
            }

            angle = Turned(angle, turn);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static (double Sin, double Cos) Turned((double Sin, double Cos) angle, (double Sin, double Cos) by) =>
        ((angle.Sin * by.Cos) + (angle.Cos * by.Sin), (angle.Cos * by.Cos) - (angle.Sin * by.Sin));
}
