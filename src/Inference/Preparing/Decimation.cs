using MathNet.Numerics;

namespace SdeCluster.Inference.Preparing;

/// <summary>Keeps every so many samples, after a zero-phase low-pass filter against aliasing.</summary>
internal static class Decimation
{
    /// <summary>Half the filter's length in new samples. A Blackman window then passes 91% of the new band, and stops all that would fold into that part.</summary>
    private const int Reach = 32;

    /// <summary>The filter needs every sample, so it reads gaps filled. A kept sample is missing if most of those that it stands for are.</summary>
    public static double[] Apply(double[] values, int factor)
    {
        if (!values.Any(double.IsNaN))
        {
            return Filter(values, factor);
        }

        // A filled value beyond the observed ones could be one that a transform refuses.
        var lowest = PreparedSeries.Present(values).Min();
        var highest = PreparedSeries.Present(values).Max();
        var kept = Filter(
            Array.ConvertAll(GapFilling.Fill(values), value => Math.Clamp(value, lowest, highest)),
            factor
        );
        for (var i = 0; i < kept.Length; i++)
        {
            var first = (i * factor) - ((factor - 1) / 2);
            var cell = values.AsSpan(Math.Max(first, 0)..Math.Min(first + factor, values.Length));
            if (2 * cell.Count(double.NaN) > cell.Length)
            {
                kept[i] = double.NaN;
            }
        }

        return kept;
    }

    private static double[] Filter(double[] values, int factor)
    {
        var half = Math.Min(Reach * factor, values.Length - 1);
        double[] taps =
        [
            .. Window.Blackman((2 * half) + 1).Select((weight, k) => weight * Trig.Sinc((k - half) / (double)factor)),
        ];
        var gain = taps.Sum();
        var last = values.Length - 1;
        var kept = new double[(last / factor) + 1];
        for (var i = 0; i < kept.Length; i++)
        {
            for (var k = 0; k < taps.Length; k++)
            {
                // The series is mirrored at its ends.
                var t = Math.Abs((i * factor) + k - half);
                kept[i] += taps[k] * values[t > last ? (2 * last) - t : t];
            }

            kept[i] /= gain;
        }

        return kept;
    }
}
