using System.Runtime.CompilerServices;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Drift;

/// <summary>A few samples at which a smooth curve is held. Between them it is the cubic through the nearest four.</summary>
/// <param name="samples">At least four, rising about evenly. The first and the last are the curve's ends.</param>
internal sealed class Knots(IReadOnlyList<int> samples)
{
    private const int MostIntervals = 128;

    public IReadOnlyList<int> Samples => samples;

    public int Count => samples.Count;

    /// <summary>From the first knot to the last.</summary>
    public int Length => samples[^1] - samples[0] + 1;

    public static Knots Over(int length)
    {
        var intervals = Math.Min(MostIntervals, length - 1);
        return new([.. Enumerable.Range(0, intervals + 1).Select(i => (int)((long)i * (length - 1) / intervals))]);
    }

    /// <summary>The curve at every sample.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Spread(IReadOnlyList<double> values)
    {
        var curve = new double[Length];
        for (var interval = 0; interval + 1 < Count; interval++)
        {
            var cubic = Cubic.Through(samples, values, First(interval));
            for (var t = samples[interval]; t <= samples[interval + 1]; t++)
            {
                curve[t - samples[0]] = cubic.At(t);
            }
        }

        return curve;
    }

    public double At(IReadOnlyList<double> values, int sample)
    {
        var interval = (int)((long)(sample - samples[0]) * (Count - 1) / (Length - 1));
        return Cubic.Through(samples, values, First(interval)).At(sample);
    }

    /// <summary>The transpose of <see cref="Spread"/>, which turns a gradient by the samples into one by the knots.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Gather(double[] values)
    {
        var sums = new double[Count];
        for (var interval = 0; interval + 1 < Count; interval++)
        {
            var first = First(interval);
            var (x0, x1, x2, x3) = (
                (double)samples[first],
                (double)samples[first + 1],
                (double)samples[first + 2],
                (double)samples[first + 3]
            );
            var (s0, s1, s2, s3) = (0.0, 0.0, 0.0, 0.0);
            for (var t = samples[interval]; t < samples[interval + 1]; t++)
            {
                var (low, high) = (
                    (t - x0) * (t - x1) * values[t - samples[0]],
                    (t - x2) * (t - x3) * values[t - samples[0]]
                );
                (s0, s1, s2, s3) = (
                    s0 + (high * (t - x1)),
                    s1 + (high * (t - x0)),
                    s2 + (low * (t - x3)),
                    s3 + (low * (t - x2))
                );
            }

            sums[first] += s0 / ((x0 - x1) * (x0 - x2) * (x0 - x3));
            sums[first + 1] += s1 / ((x1 - x0) * (x1 - x2) * (x1 - x3));
            sums[first + 2] += s2 / ((x2 - x0) * (x2 - x1) * (x2 - x3));
            sums[first + 3] += s3 / ((x3 - x0) * (x3 - x1) * (x3 - x2));
        }

        sums[^1] += values[^1];
        return sums;
    }

    /// <summary>The curve's change a sample, at each knot.</summary>
    public double[] Slopes(IReadOnlyList<double> values) =>
        [
            .. samples.Select(
                (t, knot) =>
                    Cubic.Through(samples, values, First(knot)) is var cubic ? cubic.At(t + 0.5) - cubic.At(t - 0.5) : 0
            ),
        ];

    private int First(int interval) => Math.Clamp(interval - 1, 0, Count - 4);

    // In Newton's form.
    private readonly record struct Cubic(double X0, double X1, double X2, double A, double B, double C, double D)
    {
        public static Cubic Through(IReadOnlyList<int> x, IReadOnlyList<double> y, int i)
        {
            double First(int j) => (y[j + 1] - y[j]) / (x[j + 1] - x[j]);
            double Second(int j) => (First(j + 1) - First(j)) / (x[j + 2] - x[j]);
            return new(
                x[i],
                x[i + 1],
                x[i + 2],
                y[i],
                First(i),
                Second(i),
                (Second(i + 1) - Second(i)) / (x[i + 3] - x[i])
            );
        }

        [MethodImpl(Lanes.Inline)]
        public double At(double t) => A + ((t - X0) * (B + ((t - X1) * (C + ((t - X2) * D)))));
    }
}
