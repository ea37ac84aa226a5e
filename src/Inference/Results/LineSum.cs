using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Results;

/// <summary>What a segment's lines add up to at some samples, and the posterior variance of that, at the segment's usual gain.</summary>
internal sealed record LineSum(double[] Values, double[] Variances)
{
    /// <param name="lines">Of one segment.</param>
    /// <param name="rate">Of the series.</param>
    /// <param name="first">The first sample, from 1. It may be past the end of the series.</param>
    /// <param name="count">How many samples.</param>
    public static LineSum Of(IEnumerable<SpectralLine> lines, double rate, int first, int count)
    {
        static double Variance(double? lower, double? upper) =>
            Math.Pow((upper - lower ?? 0) / (2 * Estimate.Deviations95), 2);
        var values = new double[count];
        var (steady, growing, power, middle) = (0.0, 0.0, 0.0, first);
        foreach (var line in lines)
        {
            var (sine, cosine) = Math.SinCos(line.Phase ?? 0);
            middle = line.PhaseIndex ?? first;
            Waves.Add(line.Frequency / rate, line.Amplitude * cosine, -line.Amplitude * sine, first - middle, values);
            var own = 0.5 * line.Amplitude * line.Amplitude;
            power += own;
            steady +=
                (0.5 * Variance(line.AmplitudeLower, line.AmplitudeUpper))
                + (own * Variance(line.PhaseLower, line.PhaseUpper));
            growing += own * Math.Pow(2 * Math.PI / rate, 2) * Variance(line.FrequencyLower, line.FrequencyUpper);
        }

        // The doubt about a frequency turns its phase further and further, until that could be anything.
        return new(
            values,
            [
                .. Enumerable
                    .Range(first - middle, count)
                    .Select(apart => steady + Math.Min(growing * apart * apart, 2 * power)),
            ]
        );
    }
}
