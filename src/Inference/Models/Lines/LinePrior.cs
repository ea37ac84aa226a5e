using MathNet.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Each further line of a segment is <see cref="Odds"/> times as likely. In n samples, the frequencies are uniform
/// from 2/n to ½ − 1/n and at least 1/n apart: a slower wave is a trend, and closer ones cannot be told apart. Phases
/// are uniform. Amplitudes are Weibull with shape ½ and scale 1, whose logarithm has much the same density from a
/// hundredth of the series' deviation to ten times it.
/// </summary>
/// <param name="shape">Of the amplitudes. Calibration narrows them.</param>
/// <param name="scale">Of the amplitudes.</param>
/// <param name="most">The most lines of a segment.</param>
internal sealed class LinePrior(double shape = 0.5, double scale = 1, int most = LinePrior.MostLines)
{
    public const int MostLines = 24;
    public const double Odds = 0.25;

    public static double Lowest(int length) => 2.0 / length;

    public static double Highest(int length) => 0.5 - (1.0 / length);

    public static double Gap(int length) => 1.0 / length;

    /// <summary>Whether a frequency is in range, and far enough from these lines.</summary>
    public static bool HasRoomFor(double frequency, ReadOnlySpan<Sinusoid> others, int length)
    {
        foreach (var other in others)
        {
            if (Math.Abs(frequency - other.Frequency) < Gap(length))
            {
                return false;
            }
        }

        return frequency >= Lowest(length) && frequency <= Highest(length);
    }

    /// <summary>Lines may fill up to half of the frequencies.</summary>
    public int MostFor(int length) => Math.Clamp((length - 6) / 4, 0, most);

    /// <summary>Whether lines in this order of frequency can belong to a segment of this length.</summary>
    public bool Allows(ReadOnlySpan<Sinusoid> sorted, int length)
    {
        var lowest = Lowest(length);
        foreach (var line in sorted)
        {
            if (!(line.Frequency >= lowest && line.Frequency <= Highest(length) && line.Amplitude > 0))
            {
                return false;
            }

            lowest = line.Frequency + Gap(length);
        }

        return sorted.Length <= MostFor(length);
    }

    /// <summary>Of a set of lines, as a density of each one's frequency, cosine and sine.</summary>
    public double LogDensity(ReadOnlySpan<Sinusoid> sorted, int length)
    {
        if (!Allows(sorted, length))
        {
            return double.NegativeInfinity;
        }

        // k ordered frequencies with gaps of at least d fill a volume of (range − (k − 1)d)^k / k!.
        var k = sorted.Length;
        var free = Range(length) - ((k - 1) * Gap(length));
        var total =
            (k * Math.Log(Odds / free))
            + SpecialFunctions.FactorialLn(k)
            + Math.Log((1 - Odds) / (1 - Math.Pow(Odds, MostFor(length) + 1)));
        foreach (var line in sorted)
        {
            total += LogDensityOfAmplitudes(line, shrinking: 1);
        }

        return total;
    }

    /// <summary>The shrinking that makes lines about as faint as this amplitude, and the share of the prior's lines that are.</summary>
    public (double Shrinking, double Share) AsFaintAs(double amplitude)
    {
        var shrinking = Math.Min(amplitude / scale, 1);
        return (shrinking, Math.Pow(shrinking, shape));
    }

    /// <summary>One line, with no regard to any other. Its amplitude is from this prior made so many times smaller.</summary>
    public Sinusoid Draw(int length, RandomStream random, double shrinking = 1)
    {
        var frequency = Lowest(length) + (Range(length) * random.Uniform());
        var amplitude = shrinking * scale * Math.Pow(-Math.Log(random.Uniform()), 1 / shape);
        var (sin, cos) = double.SinCosPi(2 * random.Uniform());
        return new Sinusoid(frequency, amplitude * cos, amplitude * sin);
    }

    /// <summary>The density of <see cref="Draw"/>.</summary>
    public double LogDensityOfOne(Sinusoid line, int length, double shrinking = 1) =>
        LogDensityOfAmplitudes(line, shrinking) - Math.Log(Range(length));

    /// <summary>Laplace's approximation to the gain in evidence from one fitted line, in noise of known density.</summary>
    public double LogBayesFactor(Sinusoid line, int length, double logPsd)
    {
        var deviations = line.Deviations(length, logPsd);
        var logVolume =
            (1.5 * Math.Log(2 * Math.PI)) + Math.Log(deviations.Frequency * deviations.Cosine * deviations.Sine);
        return line.Strength(length, logPsd) + LogDensityOfOne(line, length) + logVolume;
    }

    private static double Range(int length) => Highest(length) - Lowest(length);

    // Of the cosine and the sine: that of the amplitude's logarithm and the phase, over the amplitude squared.
    private double LogDensityOfAmplitudes(Sinusoid line, double shrinking)
    {
        var logExponential = shape * Math.Log(line.Amplitude / (shrinking * scale));
        return Math.Log(shape / (2 * Math.PI))
            + logExponential
            - Math.Exp(logExponential)
            - (2 * Math.Log(line.Amplitude));
    }
}
