using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Tests.Spectra;

namespace SdeCluster.Inference.Tests.Models;

/// <summary>
/// An ARMA process as N(0, Σ + 11′), from its moving-average weights and a dense Cholesky factor: slow, and independent
/// of the product's code. The polynomials are A and C of A(B)x = C(B)e.
/// </summary>
internal static class DenseArma
{
    /// <summary>Levinson's recursion, written out again.</summary>
    public static double[] FromReflections(IEnumerable<double> reflections) =>
        reflections.Aggregate(new[] { 1.0 }, (a, k) =>
            a.Append(0).Zip(a.Append(0).Reverse(), (own, mirrored) => own + (k * mirrored)).ToArray()
        );

    /// <summary>The real polynomial with a pair of reciprocal roots at each radius and frequency.</summary>
    public static double[] FromPairs(params (double Radius, double Frequency)[] pairs) =>
        pairs
            .Aggregate(new MathNet.Numerics.Polynomial(1.0), (product, pair) =>
                product
                * new MathNet.Numerics.Polynomial(
                    1,
                    -2 * pair.Radius * double.CosPi(2 * pair.Frequency),
                    pair.Radius * pair.Radius
                )
            )
            .Coefficients;

    /// <summary>With unit noise, from the linear equations that the first few satisfy.</summary>
    public static double[] Autocovariances(double[] a, double[] c, int count)
    {
        var (p, q) = (a.Length - 1, c.Length - 1);
        var weights = new double[q + 1];
        for (var j = 0; j <= q; j++)
        {
            weights[j] = c[j] - Enumerable.Range(1, Math.Min(j, p)).Sum(k => a[k] * weights[j - k]);
        }

        double Driven(int lag) => lag > q ? 0 : Enumerable.Range(lag, q + 1 - lag).Sum(j => c[j] * weights[j - lag]);
        var system = Matrix<double>.Build.Dense(p + 1, p + 1);
        for (var lag = 0; lag <= p; lag++)
        {
            for (var k = 0; k <= p; k++)
            {
                system[lag, Math.Abs(lag - k)] += a[k];
            }
        }

        List<double> covariances = [.. system.Solve(Vector<double>.Build.Dense(p + 1, Driven))];
        for (var lag = p + 1; lag < count; lag++)
        {
            var next = Driven(lag);
            for (var k = 1; k <= p; k++)
            {
                next -= a[k] * covariances[lag - k];
            }

            covariances.Add(next);
        }

        return [.. covariances.Take(count)];
    }

    public static DenseGaussian Of(double[] a, double[] c, double logVariance, int length) =>
        new([.. Autocovariances(a, c, length).Select(value => value * Math.Exp(logVariance))]);
}
