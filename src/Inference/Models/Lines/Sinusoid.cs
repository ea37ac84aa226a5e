using System.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Lines;

/// <summary>
/// Cosine·cos(2πνt) + Sine·sin(2πνt), where t counts samples from the middle of a segment. About the middle, the
/// estimates of the frequency and of the phase are uncorrelated.
/// </summary>
/// <param name="Frequency">ν, in cycles a sample.</param>
/// <param name="Cosine">In the units of the standardised series.</param>
/// <param name="Sine">Likewise.</param>
internal readonly record struct Sinusoid(double Frequency, double Cosine, double Sine)
{
    /// <summary>The numbers that describe one.</summary>
    public const int Dimension = 3;

    public double Amplitude => double.Hypot(Cosine, Sine);

    /// <summary>The variance that it adds to the series.</summary>
    public double Power => 0.5 * ((Cosine * Cosine) + (Sine * Sine));

    public static Sinusoid From(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    /// <summary>Takes lines out of a stretch's samples. Their time counts from the middle of <paramref name="home"/>.</summary>
    public static void Subtract(ReadOnlySpan<Sinusoid> lines, Extent home, Extent stretch, Span<double> samples)
    {
        foreach (var line in lines)
        {
            line.AddTo(samples, -1, firstTime: stretch.Start - (0.5 * (home.Start + home.End - 1)));
        }
    }

    public void WriteTo(Span<double> values)
    {
        values[0] = Frequency;
        values[1] = Cosine;
        values[2] = Sine;
    }

    /// <summary>The same wave, with time counted from the middle of another extent.</summary>
    public Sinusoid Recentred(Extent from, Extent to)
    {
        var (sin, cos) = double.SinCosPi(Frequency * (to.Start + to.End - from.Start - from.End));
        return new Sinusoid(Frequency, (Cosine * cos) + (Sine * sin), (Sine * cos) - (Cosine * sin));
    }

    /// <summary>The wave factor × Σ terms[k]·x(t − k).</summary>
    public Sinusoid Filtered(ReadOnlySpan<double> terms, double factor)
    {
        var gain = Complex.Zero;
        for (var lag = 0; lag < terms.Length; lag++)
        {
            gain += Complex.FromPolarCoordinates(factor * terms[lag], -2 * Math.PI * Frequency * lag);
        }

        var filtered = new Complex(Cosine, -Sine) * gain;
        return new Sinusoid(Frequency, filtered.Real, -filtered.Imaginary);
    }

    /// <summary>Its periodogram ordinate over the background's density: 1 for noise, and about 15 for a line that can just be told.</summary>
    public double Strength(int length, double logPsd) => 0.5 * Power * length * Math.Exp(-logPsd);

    /// <summary>
    /// The Cramér-Rao deviations of the three numbers in noise of this density: √(6S/(π²A²n³)), then √(2S/n) twice.
    /// A faint line's frequency is given a deviation within one Fourier frequency.
    /// </summary>
    public Sinusoid Deviations(int length, double logPsd)
    {
        const double WidestInBins = 0.3;
        var ofAmplitude = Math.Sqrt(2 * Math.Exp(logPsd) / length);
        var inBins = Math.Sqrt(3) * ofAmplitude / (Math.PI * Amplitude);
        return new Sinusoid(Math.Min(inBins, WidestInBins) / length, ofAmplitude, ofAmplitude);
    }

    /// <summary>Adds factor times the wave to samples that fill its segment.</summary>
    public void AddTo(Span<double> samples, double factor) => AddTo(samples, factor, -0.5 * (samples.Length - 1));

    /// <summary>Adds factor times the wave to samples of which the first is at t = <paramref name="firstTime"/>.</summary>
    public void AddTo(Span<double> samples, double factor, double firstTime) =>
        Waves.Add(Frequency, factor * Cosine, factor * Sine, firstTime, samples);

    /// <summary>Writes the wave's derivatives by its frequency, its cosine and its sine, from t = <paramref name="firstTime"/> on.</summary>
    public void Derivatives(double firstTime, Span<double> byFrequency, Span<double> byCosine, Span<double> bySine) =>
        Waves.Derivatives(Frequency, Cosine, Sine, firstTime, byFrequency, byCosine, bySine);
}
