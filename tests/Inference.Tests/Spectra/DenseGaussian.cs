namespace SdeCluster.Inference.Tests.Spectra;

/// <summary>N(0, Σ + 11′) by quadrature and a dense Cholesky factor: slow, and independent of the product's code.</summary>
internal sealed class DenseGaussian
{
    private readonly DenseCholesky _root;

    public DenseGaussian(Func<double, double> logPsd, int length, int points = 4096)
        : this(Autocovariances(logPsd, length, points)) { }

    public DenseGaussian(double[] covariance) =>
        _root = new DenseCholesky(covariance.Length, (i, j) => covariance[i - j] + 1);

    public static double[] Autocovariances(Func<double, double> logPsd, int length, int points)
    {
        double[] density = [.. Enumerable.Range(0, points).Select(j => Math.Exp(logPsd((j + 0.5) / (2 * points))))],
            covariance = new double[length];
        // One whole turn, in steps of half the grid's.
        double[] cosines = [.. Enumerable.Range(0, 4 * points).Select(i => double.CosPi(0.5 * i / points))];
        for (var lag = 0; lag < length; lag++)
        {
            for (var j = 0; j < points; j++)
            {
                covariance[lag] += density[j] * cosines[lag * ((2 * j) + 1) % cosines.Length] / points;
            }
        }

        return covariance;
    }

    public static Func<double, double> Cosines(double[] c) =>
        frequency => c.Select((value, k) => value * double.CosPi(2 * k * frequency)).Sum();

    public double[] Simulate(double[] normals) => _root.Colour(normals);

    /// <summary>Of every prefix of the samples in turn.</summary>
    public double[] LogDensities(double[] samples) => _root.LogDensities(samples);
}
