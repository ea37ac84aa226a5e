using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Spectra;

[Trait("Category", "Kernel")]
public class WhittleTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    [InlineData(0.5)]
    public void The_periodogram_matches_MathNet_at_any_length(double taper)
    {
        var periodogram = new Periodogram(5003, taper);
        Cases.Check(60, random =>
        {
            var n = random.Below(10) == 0 ? 5003 - random.Below(2000) : 10 + random.Below(700);
            double[] samples = [.. random.Normals(n).Select(x => x + 3)],
                power = new double[Lanes.PadToBlock(n / 2)];
            periodogram.Compute(samples, power, new double[power.Length]);
            Cases.Close(PlainPeriodogram(samples, taper), power[..(n / 2)], 1e-8);
        });
    }

    [Fact]
    public void The_likelihood_its_gradient_and_its_Hessian_match_the_formula() => Cases.Check(60, random =>
        {
            int n = 10 + random.Below(200),
                bases = 1 + random.Below(40),
                start = random.Below(9);
            var series = random.Normals(n + 9);
            double[] c = [.. random.Normals(bases + 1).Select((x, k) => x / (k + 1))],
                gradient = new double[bases + 1],
                moments = new double[(2 * bases) + 1];
            var likelihood = new WhittleLikelihood(new(series.Length, bases, 0.1));
            likelihood.Bind(series.AsSpan(start, n));

            var value = likelihood.LogLikelihood(c, gradient);
            likelihood.Curvature(moments);

            var samples = series[start..(start + n)];
            double Basis(int j, int k) => Math.Cos(2 * Math.PI * k * j / n);
            var terms = PlainPeriodogram(samples, 0.1)
                .Select(
                    (power, i) =>
                    {
                        var g = c.Select((coefficient, k) => coefficient * Basis(i + 1, k)).Sum();
                        return (J: i + 1, Weight: 2 * (i + 1) == n ? 0.5 : 1, G: g, Ratio: power * Math.Exp(-g));
                    }
                )
                .ToList();
            var constant = -0.5 * ((n * Math.Log(2 * Math.PI)) + Math.Log(n) + Math.Pow(samples.Average(), 2));
            int a = random.Below(bases + 1),
                b = random.Below(bases + 1);
            Assert.Equal(constant - terms.Sum(t => t.Weight * (t.G + t.Ratio)), value, 1e-7);
            Cases.Close(c.Select((_, k) => terms.Sum(t => t.Weight * (t.Ratio - 1) * Basis(t.J, k))), gradient, 1e-7);
            Assert.Equal(
                terms.Sum(t => t.Weight * t.Ratio * Basis(t.J, a) * Basis(t.J, b)),
                0.5 * (moments[Math.Abs(a - b)] + moments[a + b]),
                1e-7
            );
        });

    [Fact]
    public void The_closed_form_basis_is_the_eigendecomposition_of_the_spline_covariance()
    {
        const int Points = 300;
        double[] u = [.. Enumerable.Range(0, Points).Select(i => (i + 0.5) / Points)];
        var covariance = Matrix<double>.Build.Dense(Points, Points, (i, j) =>
            (1.0 / 3) - Math.Max(u[i], u[j]) + (((u[i] * u[i]) + (u[j] * u[j])) / 2)
        );
        var eigen = covariance.Evd(Symmetricity.Symmetric);

        for (var k = 1; k <= 20; k++)
        {
            var column = eigen.EigenVectors.Column(Points - k) * Math.Sqrt(eigen.EigenValues[Points - k].Real);
            var scale = SplinePrior.BasisScale(k);
            Cases.Close(u.Select(x => scale * Math.Cos(Math.PI * k * x)), column * Math.Sign(column[0]), 0.003 * scale);
        }
    }

    private static double[] PlainPeriodogram(double[] samples, double taper)
    {
        int n = samples.Length,
            ramp = (int)(n * taper);
        double[] h =
        [
            .. Enumerable
                .Range(1, n)
                .Select(t => Math.Min(t, n + 1 - t))
                .Select(i => i <= ramp ? 0.5 * (1 - Math.Cos(Math.PI * ((2 * i) - 1) / (2 * ramp))) : 1),
        ];
        double scale = Math.Sqrt(h.Average(x => x * x)),
            mean = samples.Average();
        Complex[] transform = [.. samples.Zip(h, (x, weight) => new Complex((x - mean) * weight / scale, 0))];
        Fourier.Forward(transform, FourierOptions.NoScaling);
        return [.. transform.Skip(1).Take(n / 2).Select(z => z.Magnitude * z.Magnitude / n)];
    }
}
