using System.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Models;

public class ZeroTests
{
    [Fact]
    public void The_zeros_that_are_found_give_their_polynomial_back_with_the_Jacobian_of_finite_differences() =>
        Cases.Check(100, random =>
        {
            var order = 1 + random.Below(8);
            var polynomial = new Polynomial(8);
            polynomial.SetReflections([.. random.Normals(order).Select(z => Math.Tanh(0.6 * z))], order);
            var zeros = new Zeros();

            Assert.True(zeros.Find(polynomial));

            var factors = Zeros.Of(polynomial);
            Cases.Close(polynomial.Terms[1..].ToArray(), Coefficients(factors), 1e-9);
            const double Step = 1e-7;
            var slopes =
                from j in Enumerable.Range(0, factors.Length)
                from direction in Zeros.IsPair(factors[j]) ? [Complex.One, Complex.ImaginaryOne] : new[] { Complex.One }
                let moved = Coefficients(factors.Select((factor, i) => i == j ? factor + (Step * direction) : factor))
                select moved.Zip(Coefficients(factors), (after, before) => (after - before) / Step);
            Assert.Equal(Math.Log(Math.Abs(DenseMatrix.OfRows(slopes).Determinant())), zeros.LogJacobian, 1e-3);
        });

    [Fact]
    public void The_density_of_proposed_zeros_measures_lengths_and_areas()
    {
        var random = new RandomStream(2);
        var proposal = new ZeroProposal(
            [0.97, -0.4, Complex.FromPolarCoordinates(0.95, 1), new(0.9, 0.02)],
            length: 200
        );
        List<Complex> drawn = [.. Enumerable.Range(0, 400_000).Select(_ => proposal.Draw(random))];

        double Measure(Func<Complex, bool> region) =>
            drawn.Where(region).Sum(zero => Math.Exp(-proposal.LogDensity(zero))) / drawn.Count;

        Assert.Equal(2, Measure(zero => !Zeros.IsPair(zero)), 0.03);
        Assert.Equal(0.1, Measure(zero => !Zeros.IsPair(zero) && zero.Real > 0.9), 0.002);
        Assert.Equal(Math.PI / 2, Measure(Zeros.IsPair), 0.03);
        Assert.Equal(
            0.2 * (1 - 0.81) / 2,
            Measure(zero => zero.Magnitude > 0.9 && Math.Abs(zero.Phase - 1) < 0.1),
            0.0005
        );
        Assert.Equal(
            0.1 * (1 - 0.64) / 2,
            Measure(zero => zero.Magnitude > 0.8 && zero.Phase is > 0 and < 0.1),
            0.0005
        );
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void Division_by_a_polynomial_and_its_response_are_those_of_the_plain_recursion() =>
        Cases.Check(40, random =>
        {
            var terms = DenseArma.FromReflections([.. random.Normals(random.Below(9)).Select(Math.Tanh)]);
            var x = random.Normals(1 + random.Below(400));
            double[] Divided(double[] input)
            {
                var output = new double[input.Length];
                for (var t = 0; t < input.Length; t++)
                {
                    output[t] =
                        input[t]
                        - Enumerable.Range(1, Math.Min(t, terms.Length - 1)).Sum(k => terms[k] * output[t - k]);
                }

                return output;
            }

            var (expected, response) = (Divided(x), new double[x.Length]);

            RecursiveFilter.Divide(terms, x, response);

            Cases.Close(expected, x, 1e-9);
            Cases.Close(Divided([1, .. new double[x.Length - 1]]), response, 1e-9);
        });

    [Fact]
    [Trait("Category", "Slow")]
    public void A_default_sweep_of_ARMA_converges_on_a_narrow_notch()
    {
        var noise = new RandomStream(4).Normals(3000);
        var (turn, series) = (2 * Math.Cos(2 * Math.PI * 0.06), new double[noise.Length]);
        for (var t = 2; t < series.Length; t++)
        {
            series[t] =
                noise[t]
                - (turn * noise[t - 1])
                + noise[t - 2]
                + (0.95 * turn * series[t - 1])
                - (0.9025 * series[t - 2]);
        }

        var result = Sweep.Run(
            new TimeSeries(series[200..]),
            new()
            {
                Preset = Preset.Paper,
                Kernels = [Kernel.Arma],
                MaxSegments = 1,
            }
        );

        var spectrum = result.Shown.Segments[0];
        Assert.True(result.ShownConvergence.IsConverged);
        Assert.Equal(0.06, spectrum.Frequency.Zip(spectrum.LogPsdMean).MinBy(point => point.Second).First, 0.001);
        Assert.InRange(spectrum.LogPsdMean.Min(), -20, -2.5);
    }

    private static double[] Coefficients(IEnumerable<Complex> factors)
    {
        var (zeros, polynomial) = (new Zeros(), new Polynomial(8));
        factors.ToList().ForEach(zeros.Add);
        Assert.True(zeros.WriteTo(polynomial));
        return [.. polynomial.Terms[1..]];
    }
}
