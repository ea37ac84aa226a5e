using MathNet.Numerics.Distributions;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Changes;

/// <summary>Series whose noise is not Gaussian, for the tests and for the benchmarks' study of robust changes.</summary>
internal static class NoisySeries
{
    private const int RunIn = 500;

    public static readonly double[][] ThreePieces =
    [
        [0.9, -0.9, 0.9, -0.9],
        [0.8, -0.6, 0.9, -0.8],
        [0.7, -0.15, 0.1, -0.6],
    ];

    /// <summary>By name: none of these changes.</summary>
    public static Dictionary<string, Func<RandomStream, int, double[]>> Stationary { get; } =
        new()
        {
            ["t(3) AR(1)"] = (random, n) => Ar([0.7], n, () => Student(random)),
            ["three spikes"] = (random, n) => WithSpikes(Ar([0.7], n, random.Normal), random).Values,
            ["Poisson 0.1"] = (random, n) => Counts(random, n, 0.1),
            ["sawtooth"] = Sawtooth,
            ["GARCH"] = Garch,
        };

    /// <summary>With 3 degrees of freedom.</summary>
    public static double Student(RandomStream random) => random.Normal() / Math.Sqrt(random.Gamma(1.5) / 1.5);

    public static double[] Ar(double[] coefficients, int n, Func<double> noise)
    {
        var values = new double[RunIn + n];
        for (var t = coefficients.Length; t < values.Length; t++)
        {
            values[t] = noise();
            for (var k = 0; k < coefficients.Length; k++)
            {
                values[t] += coefficients[k] * values[t - 1 - k];
            }
        }

        return values[RunIn..];
    }

    /// <summary>One spike of 10 to 20 deviations, of either sign, in each third.</summary>
    public static (double[] Values, int[] Samples) WithSpikes(double[] clean, RandomStream random)
    {
        var third = clean.Length / 3;
        var deviation = Math.Sqrt(clean.Average(value => value * value));
        int[] samples = [.. Enumerable.Range(0, 3).Select(i => (i * third) + random.Below(third))];
        double[] values = [.. clean];
        foreach (var sample in samples)
        {
            values[sample] += ((2 * random.Below(2)) - 1) * (10 + (10 * random.Uniform())) * deviation;
        }

        return (values, samples);
    }

    public static double[] Counts(RandomStream random, int n, double mean)
    {
        double Count(double uniform) => Enumerable.Range(0, 1000).First(k => Poisson.CDF(mean, k) >= uniform);
        return [.. Enumerable.Range(0, n).Select(_ => Count(random.Uniform()))];
    }

    /// <summary>Of height 2, with a period from 20 to 100, in white noise of deviation 0.2.</summary>
    public static double[] Sawtooth(RandomStream random, int n)
    {
        var period = 20 + (80 * random.Uniform());
        return [.. Enumerable.Range(0, n).Select(t => (2 * (t / period % 1)) + (0.2 * random.Normal()))];
    }

    /// <summary>GARCH(0.05, 0.1, 0.85).</summary>
    public static double[] Garch(RandomStream random, int n)
    {
        double variance = 1;
        return Ar([], n, () =>
        {
            var value = Math.Sqrt(variance) * random.Normal();
            variance = 0.05 + (0.1 * value * value) + (0.85 * variance);
            return value;
        });
    }

    /// <summary>The paper's three AR(4) pieces of 1,000 samples, with t(3) innovations.</summary>
    public static double[] ThreeSegments(RandomStream random) =>
        [.. ThreePieces.SelectMany(piece => Ar(piece, 1000, () => Student(random)))];
}
