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

    private interface IOutput
    {
        /// <summary>Takes the cosines and sines of a register of samples, the first of which has this index.</summary>
        void Put<T>(int index, T time, T cos, T sin)
            where T : struct, ILanes<T>;

        void Put(int index, double time, double cos, double sin);
    }

    /// <summary>Adds a·cos(2πνt) + b·sin(2πνt), from t = <paramref name="firstTime"/> on.</summary>
    public static void Add(double frequency, double a, double b, double firstTime, Span<double> samples) =>
        Generate(frequency, firstTime, samples.Length, new Sum(a, b, samples));

    /// <summary>Writes the derivatives of that wave by ν, by a and by b. The first span sets the length.</summary>
    public static void Derivatives(
        double frequency,
        double a,
        double b,
        double firstTime,
        Span<double> byFrequency,
        Span<double> byCosine,
        Span<double> bySine
    )
    {
        Lanes.Require(byCosine.Length >= byFrequency.Length && bySine.Length >= byFrequency.Length);
        var slopes = new Slopes(2 * Math.PI * a, 2 * Math.PI * b, byFrequency, byCosine, bySine);
        Generate(frequency, firstTime, byFrequency.Length, slopes);
    }

    private static void Generate<TOutput>(double frequency, double firstTime, int count, TOutput output)
        where TOutput : IOutput, allows ref struct
    {
        if (Lanes.Wide)
        {
            Generate<WideLanes, TOutput>(frequency, firstTime, count, output);
        }
        else
        {
            Generate<PortableLanes, TOutput>(frequency, firstTime, count, output);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Generate<T, TOutput>(double frequency, double firstTime, int count, TOutput output)
        where T : struct, ILanes<T>
        where TOutput : IOutput, allows ref struct
    {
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
                output.Put(start + i, T.Load(times, i) + T.All(firstTime + start), cos, sin);
            }

            for (; i < length; i++)
            {
                var (sin, cos) = Turned((sines[i], cosines[i]), angle);
                output.Put(start + i, firstTime + start + i, cos, sin);
            }

            angle = Turned(angle, turn);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static (double Sin, double Cos) Turned((double Sin, double Cos) angle, (double Sin, double Cos) by) =>
        ((angle.Sin * by.Cos) + (angle.Cos * by.Sin), (angle.Cos * by.Cos) - (angle.Sin * by.Sin));

    private readonly ref struct Sum(double a, double b, Span<double> samples) : IOutput
    {
        private readonly Span<double> _samples = samples;

        [MethodImpl(Lanes.Inline)]
        public void Put<T>(int index, T time, T cos, T sin)
            where T : struct, ILanes<T> =>
            (T.Load(_samples, index) + T.MultiplyAdd(T.All(a), cos, T.All(b) * sin)).Store(_samples, index);

        [MethodImpl(Lanes.Inline)]
        public void Put(int index, double time, double cos, double sin) => _samples[index] += (a * cos) + (b * sin);
    }

    private readonly ref struct Slopes(
        double a,
        double b,
        Span<double> byFrequency,
        Span<double> byCosine,
        Span<double> bySine
    ) : IOutput
    {
        private readonly Span<double> _byFrequency = byFrequency;
        private readonly Span<double> _byCosine = byCosine;
        private readonly Span<double> _bySine = bySine;

        [MethodImpl(Lanes.Inline)]
        public void Put<T>(int index, T time, T cos, T sin)
            where T : struct, ILanes<T>
        {
            (time * ((T.All(b) * cos) - (T.All(a) * sin))).Store(_byFrequency, index);
            cos.Store(_byCosine, index);
            sin.Store(_bySine, index);
        }

        [MethodImpl(Lanes.Inline)]
        public void Put(int index, double time, double cos, double sin)
        {
            _byFrequency[index] = time * ((b * cos) - (a * sin));
            _byCosine[index] = cos;
            _bySine[index] = sin;
        }
    }
}
