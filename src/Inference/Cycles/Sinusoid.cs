using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>
/// Cosine·cos(2πνt) + Sine·sin(2πνt), where t counts samples from the middle of a segment. About the middle, the
/// estimates of the frequency and of the phase are uncorrelated.
/// </summary>
/// <param name="Frequency">ν, in cycles a sample. That of a harmonic may be above ½.</param>
/// <param name="Cosine">In the units of the standardised series.</param>
/// <param name="Sine">Likewise.</param>
internal readonly record struct Sinusoid(double Frequency, double Cosine, double Sine)
{
    public double Amplitude => double.Hypot(Cosine, Sine);

    /// <summary>The variance that it adds to the series.</summary>
    public double Power => 0.5 * ((Cosine * Cosine) + (Sine * Sine));

    /// <summary>The frequency from 0 to ½ that the samples show.</summary>
    [MethodImpl(Lanes.Inline)]
    public static double Fold(double frequency) => Math.Abs(frequency - Math.Round(frequency));

    /// <summary>The sums of some samples times the cosine and the sine.</summary>
    [MethodImpl(Lanes.Hot)]
    public static Sinusoid Project(double frequency, ReadOnlySpan<double> samples)
    {
        const int Block = 512;
        Span<double> cosines = stackalloc double[Block];
        Span<double> sines = stackalloc double[Block];
        var width = Math.Min(Block, samples.Length);
        cosines.Clear();
        sines.Clear();
        Waves.Add(frequency, 1, 0, 0, cosines[..width]);
        Waves.Add(frequency, 0, 1, 0, sines[..width]);
        var (cosine, sine) = (0.0, 0.0);
        for (var start = 0; start < samples.Length; start += Block)
        {
            var block = samples[start..Math.Min(start + Block, samples.Length)];
            var (along, across) = (Blas.Dot(block, cosines), Blas.Dot(block, sines));
            var (sin, cos) = double.SinCosPi(frequency * ((2 * start) - samples.Length + 1));
            cosine += (along * cos) - (across * sin);
            sine += (across * cos) + (along * sin);
        }

        return new Sinusoid(frequency, cosine, sine);
    }

    /// <summary>The same samples of a segment of this length, at the frequency from 0 to ½.</summary>
    public Sinusoid Folded(int length)
    {
        var whole = Math.Round(Frequency);
        var sign = double.IsEvenInteger(whole * (length - 1)) ? 1 : -1;
        return new Sinusoid(Fold(Frequency), sign * Cosine, (Frequency < whole ? -sign : sign) * Sine);
    }

    public Sinusoid Times(double factor) => new(Frequency, factor * Cosine, factor * Sine);

    /// <summary>Adds factor times the wave to samples that fill its segment.</summary>
    public void AddTo(Span<double> samples, double factor) =>
        Waves.Add(Frequency, factor * Cosine, factor * Sine, -0.5 * (samples.Length - 1), samples);
}
