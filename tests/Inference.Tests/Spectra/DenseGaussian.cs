using MathNet.Numerics.LinearAlgebra;

namespace SdeCluster.Inference.Tests.Spectra;

/// <summary>N(0, Σ + 11′) by quadrature and a dense Cholesky factor: slow, and independent of the product's code.</summary>
internal sealed class DenseGaussian
{
    private readonly Matrix<double> _root;

    public DenseGaussian(Func<double, double> logPsd, int length, int points = 4096)
        : this(Autocovariances(logPsd, length, points)) { }

    public DenseGaussian(double[] covariance) =>
        _root = Matrix<double>
            .Build.Dense(covariance.Length, covariance.Length, (i, j) => covariance[Math.Abs(i - j)] + 1)
            .Cholesky()
            .Factor;

    public static double[] Autocovariances(Func<double, double> logPsd, int length, int points)
    {
        double[] density = [.. Enumerable.Range(0, points).Select(j => Math.Exp(logPsd((j + 0.5) / (2 * points))))],
            covariance = new double[length];
        for (var lag = 0; lag < length; lag++)
        {
            for (var j = 0; j < points; j++)
            {
                covariance[lag] += density[j] * double.CosPi(lag * (j + 0.5) / points) / points;
            }
        }

        return covariance;
    }

    public static Func<double, double> Cosines(double[] c) =>
        frequency => c.Select((value, k) => value * double.CosPi(2 * k * frequency)).Sum();

    public double[] Simulate(double[] normals) => (_root * Vector<double>.Build.Dense(normals)).ToArray();

    /// <summary>Of every prefix of the samples in turn.</summary>
    public double[] LogDensities(double[] samples)
    {
        double[] whitened = new double[samples.Length],
            totals = new double[samples.Length];
        for (var t = 0; t < samples.Length; t++)
        {
            var residual = samples[t];
            for (var s = 0; s < t; s++)
            {
                residual -= _root.At(t, s) * whitened[s];
            }

            whitened[t] = residual / _root.At(t, t);
            totals[t] =
                (t > 0 ? totals[t - 1] : 0)
                - Math.Log(_root.At(t, t) * Math.Sqrt(2 * Math.PI))
                - (0.5 * whitened[t] * whitened[t]);
        }

        return totals;
    }
}
