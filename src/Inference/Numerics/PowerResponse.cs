using System.Runtime.CompilerServices;

namespace SdeCluster.Inference.Numerics;

/// <summary>
/// |Σ_k terms[k] exp(ikω)|², by Goertzel's recursion. The real and imaginary parts are squared last, so a response
/// near zero keeps its precision, which a cosine series of the squared polynomial would lose.
/// </summary>
internal static class PowerResponse
{
    /// <param name="terms">The polynomial, lowest power first.</param>
    /// <param name="cosines">cos ω at each frequency, in whole blocks.</param>
    /// <param name="power">The result.</param>
    public static void Evaluate(ReadOnlySpan<double> terms, ReadOnlySpan<double> cosines, Span<double> power)
    {
        Lanes.Require(cosines.Length % Lanes.Block == 0 && power.Length >= cosines.Length);
        if (Lanes.Wide)
        {
            Evaluate<WideLanes>(terms, cosines, power);
        }
        else
        {
            Evaluate<PortableLanes>(terms, cosines, power);
        }
    }

    /// <summary>At one frequency, in cycles a sample.</summary>
    public static double At(ReadOnlySpan<double> terms, double frequency)
    {
        var (sin, cos) = double.SinCosPi(2 * frequency);
        double re = 0;
        double im = 0;
        for (var k = terms.Length - 1; k >= 0; k--)
        {
            (re, im) = ((re * cos) - (im * sin) + terms[k], (re * sin) + (im * cos));
        }

        return (re * re) + (im * im);
    }

    // Four registers of frequencies go at once, so that the recursion's latency is hidden.
    [MethodImpl(Lanes.Hot)]
    private static void Evaluate<T>(ReadOnlySpan<double> terms, ReadOnlySpan<double> cosines, Span<double> power)
        where T : struct, ILanes<T>
    {
        var w = T.Count;
        for (var j = 0; j < cosines.Length; j += 4 * w)
        {
            var first = new Recursion<T>(T.Load(cosines, j));
            var second = new Recursion<T>(T.Load(cosines, j + w));
            var third = new Recursion<T>(T.Load(cosines, j + (2 * w)));
            var fourth = new Recursion<T>(T.Load(cosines, j + (3 * w)));
            for (var k = terms.Length - 1; k >= 0; k--)
            {
                var term = T.All(terms[k]);
                first.Add(term);
                second.Add(term);
                third.Add(term);
                fourth.Add(term);
            }

            first.Power().Store(power, j);
            second.Power().Store(power, j + w);
            third.Power().Store(power, j + (2 * w));
            fourth.Power().Store(power, j + (3 * w));
        }
    }

    private struct Recursion<T>(T cosine)
        where T : struct, ILanes<T>
    {
        private readonly T _twiceCosine = cosine + cosine;
        private T _latest;
        private T _before;

        [MethodImpl(Lanes.Inline)]
        public void Add(T term) => (_latest, _before) = (T.MultiplyAdd(_twiceCosine, _latest, term - _before), _latest);

        [MethodImpl(Lanes.Inline)]
        public readonly T Power()
        {
            var cos = T.All(0.5) * _twiceCosine;
            var real = _latest - (cos * _before);
            var squaredSine = (T.All(1) - cos) * (T.All(1) + cos);
            return T.MultiplyAdd(real, real, squaredSine * _before * _before);
        }
    }
}
