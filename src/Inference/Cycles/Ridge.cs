using System.Numerics;
using System.Runtime.CompilerServices;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Cycles;

/// <summary>Rough paths from which a moving cycle's fit can start.</summary>
internal static class Ridge
{
    // A ridge moves by at most so many of a frame's Fourier frequencies from one frame to the next, at this cost for the square of each.
    private const int LongestMove = 3;
    private const double CostOfMove = 0.3;

    /// <summary>The loudest ridge of the spectrogram, by Viterbi's method. Null if the frames would be too few.</summary>
    /// <param name="samples">With zeros in their gaps.</param>
    /// <param name="width">Of a frame.</param>
    /// <param name="knots">Of the path.</param>
    [MethodImpl(Lanes.Hot)]
    public static Cycle? Loudest(double[] samples, int width, Knots knots)
    {
        const int FewestFrames = 8;
        var hop = width / 2;
        var count = ((samples.Length - width) / hop) + 1;
        if (count < FewestFrames)
        {
            return null;
        }

        var (periodogram, bins) = (new Periodogram(width, taper: 0.5), width / 2);
        var (power, cosines) = (new AlignedBuffer(Lanes.PadToBlock(width)), new AlignedBuffer(Lanes.PadToBlock(width)));
        var frames = new double[count][];
        for (var i = 0; i < count; i++)
        {
            periodogram.Compute(samples.AsSpan(i * hop, width), power, cosines);
            frames[i] = [.. power.First(bins)];
        }

        // Against each frequency's quieter times, a steady line and the noise's shape vanish.
        double[] usual =
        [
            .. Enumerable
                .Range(0, bins)
                .Select(j => Quantiles.Of(Array.ConvertAll(frames, frame => frame[j]), 0.25) + 1e-300),
        ];
        var (totals, from) = (new double[bins], new int[count][]);
        for (var i = 0; i < count; i++)
        {
            var next = new double[bins];
            from[i] = new int[bins];
            for (var j = 0; j < bins; j++)
            {
                next[j] = double.NegativeInfinity;
                for (var k = Math.Max(j - LongestMove, 0); k <= Math.Min(j + LongestMove, bins - 1); k++)
                {
                    var total = totals[k] - (CostOfMove * (j - k) * (j - k));
                    (next[j], from[i][j]) = total > next[j] ? (total, k) : (next[j], from[i][j]);
                }

                next[j] += Math.Log(4 + (frames[i][j] / usual[j]));
            }

            totals = next;
        }

        var ridge = new double[count];
        for (var (i, j) = (count - 1, Array.IndexOf(totals, totals.Max())); i >= 0; j = from[i--][j])
        {
            var near = Enumerable
                .Range(j - 1, 3)
                .Where(k => k >= 0 && k < bins)
                .Select(k => (Bin: k + 1.0, Power: frames[i][k] + 1e-300))
                .ToList();
            ridge[i] = near.Sum(one => one.Bin * one.Power) / near.Sum(one => one.Power) / width;
        }

        var angles = new double[samples.Length];
        for (var t = 1; t < angles.Length; t++)
        {
            angles[t] = angles[t - 1] + (2 * Math.PI * Along(ridge, ((double)t / hop) - 1));
        }

        return Following(samples, angles, count + 1, knots);
    }

    /// <summary>A path near a steady frequency, read from so many blocks of time.</summary>
    public static Cycle Near(double[] samples, double frequency, int blocks, Knots knots) =>
        Following(samples, [.. samples.Select((_, t) => 2 * Math.PI * frequency * t)], blocks, knots);

    // The samples are turned back by a rough angle, and what is left of their phase is unwrapped from block to block.
    private static Cycle Following(double[] samples, double[] angles, int blocks, Knots knots)
    {
        var (n, sums) = (samples.Length, new Complex[blocks]);
        for (var t = 0; t < n; t++)
        {
            var place = Math.Clamp(((t + 0.5) * blocks / n) - 0.5, 0, blocks - 1 - 1e-9);
            var (b, turned) = ((int)place, Complex.FromPolarCoordinates(samples[t], -angles[t]));
            sums[b] += (b + 1 - place) * turned;
            sums[b + 1] += (place - b) * turned;
        }

        var phases = new double[blocks];
        for (var b = 1; b < blocks; b++)
        {
            phases[b] = phases[b - 1] + (sums[b] * Complex.Conjugate(sums[b - 1])).Phase;
        }

        var usual = sums.Average(sum => sum.Magnitude) + 1e-300;
        var gains = Array.ConvertAll(sums, sum => Math.Log(0.2 + (0.8 * sum.Magnitude / usual)));
        double Place(int t) => ((t + 0.5) * blocks / n) - 0.5;
        double[] whole = [.. knots.Samples.Select(t => angles[t] + Along(phases, Place(t)))];
        var slope = (whole[^1] - whole[0]) / (n - 1);
        return new Cycle(slope / (2 * Math.PI), [])
        {
            Path = new CyclePath(
                [.. whole.Zip(knots.Samples, (angle, t) => angle - (slope * t))],
                [.. knots.Samples.Select(t => Along(gains, Math.Clamp(Place(t), 0, blocks - 1)))]
            ),
        };
    }

    // Straight between the values, and beyond them.
    private static double Along(double[] values, double place)
    {
        var i = Math.Clamp((int)place, 0, values.Length - 2);
        return double.Lerp(values[i], values[i + 1], place - i);
    }
}
