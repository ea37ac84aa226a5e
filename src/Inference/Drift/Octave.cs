using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace SdeCluster.Inference.Drift;

/// <summary>One band of some white noise as a short series over the same time, which is white too and has the same variance.</summary>
/// <param name="Low">In cycles a sample.</param>
/// <param name="High">About an octave above.</param>
/// <param name="Samples">As many as the band can hold.</param>
internal sealed record Octave(double Low, double High, double[] Samples)
{
    private const int FewestSamples = 16;

    // One huge value would be a burst in every band.
    private const double Largest = 4;

    /// <summary>Overlapping bands, from the slowest that has enough samples up to a frequency.</summary>
    /// <param name="noise">Of variance 1.</param>
    /// <param name="highest">In cycles a sample.</param>
    public static List<Octave> Of(double[] noise, double highest)
    {
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)noise.Length)];
        for (var t = 0; t < noise.Length; t++)
        {
            spectrum[t] = Math.Clamp(noise[t], -Largest, Largest);
        }

        Fourier.Forward(spectrum);
        List<Octave> octaves = [];
        for (var width = 1; width < spectrum.Length; width *= 2)
        {
            var count = (int)(2L * width * noise.Length / spectrum.Length);
            foreach (
                var first in ((int[])[width, 3 * width / 2]).Where(first =>
                    count >= FewestSamples && first + width <= highest * spectrum.Length
                )
            )
            {
                Complex[] band = [.. spectrum.AsSpan(first, width), .. new Complex[width]];
                Fourier.Inverse(band);
                octaves.Add(
                    new(
                        (double)first / spectrum.Length,
                        (double)(first + width) / spectrum.Length,
                        [.. band.Take(count).Select(value => 2 * value.Real)]
                    )
                );
            }
        }

        return octaves;
    }
}
