using System.Numerics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Models.Arma;

/// <summary>
/// Finds the narrow bands in which a filter's residuals have too little power or too much, as at the notch of a mains filter.
/// Each is given as the zero that such a notch or bump would have.
/// </summary>
internal static class NarrowFeatures
{
    private const int MostFound = 10;
    private const int NarrowestBand = 2;
    private const int FewestBands = 16;

    // In nats. Noise alone gives some bands this much, and a pole and a zero cost far more.
    private const double LeastGain = 3.5;

    /// <summary>The likeliest first.</summary>
    public static IEnumerable<Complex> Zeros(double[] residuals)
    {
        var n = residuals.Length;
        var sums = RunningPower(residuals);
        var bands = new List<Band>();
        for (var width = NarrowestBand; width * FewestBands < sums.Length; width += (width + 1) / 2)
        {
            for (var first = 0; first + width < sums.Length; first += 1 + (width / 4))
            {
                var band = new Band(first, width, (sums[first + width] - sums[first]) / width);
                if (band.Gain > LeastGain)
                {
                    bands.Add(band);
                }
            }
        }

        var kept = new List<Band>();
        foreach (var band in bands.OrderByDescending(band => band.Gain))
        {
            if (kept.Count < MostFound && !kept.Exists(band.Overlaps))
            {
                kept.Add(band);
            }
        }

        return kept.Select(band => band.Zero(n));
    }

    // Entry j sums the first j ordinates of the periodogram, in units of their mean.
    private static double[] RunningPower(double[] residuals)
    {
        var count = residuals.Length / 2;
        var power = new AlignedBuffer(Lanes.PadToBlock(count));
        new Periodogram(residuals.Length, taper: 0).Compute(residuals, power, new AlignedBuffer(power.Length));
        var mean = Blas.Sum(power.First(count)) / count;
        var sums = new double[count + 1];
        for (var j = 0; j < count; j++)
        {
            sums[j + 1] = sums[j] + (power[j] / mean);
        }

        return sums;
    }

    /// <summary>Some neighbouring Fourier frequencies, counted from the first above zero, and their mean power.</summary>
    private readonly record struct Band(int First, int Width, double Ratio)
    {
        /// <summary>In log likelihood, if the band had a level of its own.</summary>
        public double Gain => Width * (Ratio - 1 - Math.Log(Ratio));

        public bool Overlaps(Band other) => First < other.First + other.Width && other.First < First + Width;

        // A root at distance d from the circle shapes a band of half-width d. The zero is nearer than its pole in a notch.
        public Complex Zero(int length) =>
            Complex.FromPolarCoordinates(
                Math.Exp(-Math.PI * Width * Math.Sqrt(Ratio) / length),
                Math.PI * ((2 * First) + Width + 1) / length
            );
    }
}
