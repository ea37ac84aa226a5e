using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Numerics;

[Trait("Category", "Kernel")]
public class KernelTests
{
    /// <summary>These tests are run again with the runtime's switches, which must then really change the path taken.</summary>
    [Fact]
    public void The_switches_of_the_instruction_set_take_effect()
    {
        bool Off(string name) => Environment.GetEnvironmentVariable($"DOTNET_Enable{name}") == "0";

        Assert.False(Lanes.Wide && (Off("AVX512") || Off("HWIntrinsic")));
        Assert.False(System.Numerics.Vector.IsHardwareAccelerated && Off("HWIntrinsic"));
    }

    [Fact]
    public void Cosine_series_and_moments_match_direct_sums() => Cases.Check(100, random =>
        {
            int order = 1 + random.Below(150),
                count = Lanes.PadToBlock(1 + random.Below(300));
            double[] angles = [.. Enumerable.Range(0, count).Select(_ => Math.PI * random.Uniform())],
                cosines = [.. angles.Select(Math.Cos)];
            double[] coefficients = random.Normals(order),
                weights = random.Normals(count),
                values = new double[count],
                moments = new double[order];

            CosineSeries.Evaluate(coefficients, cosines, values);
            CosineSeries.Moments(weights, cosines, moments, new double[CosineSeries.ScratchLength(order)]);

            Cases.Close(
                angles.Select(angle => coefficients.Select((c, k) => c * Math.Cos(k * angle)).Sum()),
                values,
                1e-9
            );
            Cases.Close(
                Enumerable
                    .Range(0, order)
                    .Select(k => weights.Zip(angles, (w, angle) => w * Math.Cos(k * angle)).Sum()),
                moments,
                1e-9
            );
        });

    [Fact]
    public void Folding_a_mirrored_grid_matches_direct_sums() => Cases.Check(150, random =>
        {
            int order = 1 + random.Below(80),
                mirrored = Lanes.Block + random.Below(200),
                count = Lanes.PadToBlock(mirrored + random.Below(40));
            double[] angles = [.. Enumerable.Range(1, count).Select(j => Math.PI * j / (mirrored + 1))],
                cosines = [.. angles.Select(Math.Cos)];
            double[] coefficients = random.Normals(order),
                weights = random.Normals(count),
                values = new double[count],
                moments = new double[order];

            CosineSeries.Evaluate(coefficients, cosines, values, mirrored);
            CosineSeries.Moments(weights, cosines, moments, new double[CosineSeries.ScratchLength(order)], mirrored);

            Cases.Close(
                angles[..mirrored].Select(angle => coefficients.Select((c, k) => c * Math.Cos(k * angle)).Sum()),
                values[..mirrored],
                1e-9
            );
            Cases.Close(
                Enumerable
                    .Range(0, order)
                    .Select(k => weights.Zip(angles[..mirrored], (w, angle) => w * Math.Cos(k * angle)).Sum()),
                moments,
                1e-9
            );
        });

    [Fact]
    public void Elementwise_kernels_match_scalar_code() => Cases.Check(50, random =>
        {
            var count = Lanes.Pad(1 + random.Below(200));
            double[] x = [.. random.Normals(count).Select(Math.Exp)],
                y = random.Normals(count),
                result = new double[count],
                other = new double[count];
            void Agrees(Action kernel, Func<double, double, double> scalar)
            {
                kernel();
                Cases.Close(x.Zip(y, scalar), result, 1e-11);
            }

            Agrees(() => Vectors.Combine(2, x, -3, y, result), (a, b) => (2 * a) - (3 * b));
            Agrees(() => Vectors.Multiply(x, y, result), (a, b) => a * b);
            Agrees(() => Vectors.Divide(y, x, result), (a, b) => b / a);
            Agrees(() => Vectors.DivideByExp(x, y, result), (a, b) => a / Math.Exp(b));
            Agrees(() => Vectors.Log(x, result), (a, _) => Math.Log(a));
            Agrees(() => Vectors.Exp(y, result), (_, b) => Math.Exp(b));
            Agrees(() => Vectors.Sqrt(x, result), (a, _) => Math.Sqrt(a));
            Agrees(() => Vectors.SinCos(y, result, other), (_, b) => Math.Sin(b));
            Agrees(() => Vectors.SinCos(y, other, result), (_, b) => Math.Cos(b));
            Assert.Equal(x.Zip(y, (a, b) => a * b).Sum(), Vectors.Dot(x, y), 1e-10);
            Assert.Equal(x.Sum(), Vectors.Sum(x), 1e-10);
            Assert.All([1, 12, 60], power =>
                Assert.Equal(
                    power * x.Sum(Math.Log),
                    Vectors.SumOfLogs([.. x.Select(value => Math.Pow(value, power))]),
                    1e-9
                )
            );
        });

    [Fact]
    public void Cholesky_matches_MathNet() => Cases.Check(40, random =>
        {
            var order = 1 + random.Below(80);
            var root = Matrix<double>.Build.Dense(order, order, random.Normals(order * order));
            var matrix = (root * root.Transpose()) + Matrix<double>.Build.DenseIdentity(order);
            var factor = new CholeskyFactor(order);
            for (var j = 0; j < order; j++)
            {
                matrix.Column(j).ToArray().CopyTo(factor.Column(j));
            }

            Assert.True(factor.Factorise());

            var expected = matrix.Cholesky();
            double[] x = random.Normals(order, factor.Stride),
                result = new double[factor.Stride];
            var vector = Vector<double>.Build.Dense(x[..order]);
            Assert.Equal(expected.DeterminantLn / 2, factor.LogDeterminant, 1e-9);
            factor.Whiten(x, result);
            Cases.Close(expected.Factor.Transpose() * vector, result[..order], 1e-9);
            factor.WhitenGradient(x, result);
            Cases.Close(expected.Factor.Solve(vector), result[..order], 1e-9);
            factor.Colour(x, result);
            Cases.Close(expected.Factor.Transpose().Solve(vector), result[..order], 1e-9);
            Assert.Equal(vector * expected.Solve(vector), factor.Solve(x), 1e-9);
            Cases.Close(expected.Solve(vector), x[..order], 1e-9);
        });

    [Fact]
    public void Cholesky_refuses_an_indefinite_matrix()
    {
        var factor = new CholeskyFactor(2);
        (factor.Column(0)[0], factor.Column(0)[1], factor.Column(1)[1]) = (1, 2, 1);
        Assert.False(factor.Factorise());
    }

    [Fact]
    public void Quantiles_match_MathNet_with_and_without_ties() => Cases.Check(200, random =>
        {
            var digits = random.Below(2) * 10;
            double[] values = [.. random.Normals(1 + random.Below(400)).Select(value => Math.Round(value, digits))];
            var (lower, median, upper) = Quantiles.Band([.. values]);
            Cases.Close(
                new[] { 0.025, 0.5, 0.975 }.Select(p => values.QuantileCustom(p, QuantileDefinition.R7)),
                [lower, median, upper],
                1e-12
            );
        });

    [Fact]
    public void The_radix_sort_orders_as_a_comparison_sort_does() => Cases.Check(50, random =>
        {
            double[] values =
            [
                .. random
                    .Normals(random.Below(600))
                    .Select(value => Math.Round(value, 1) * Math.Pow(10, 100 * random.Below(3))),
                double.NegativeInfinity,
            ];
            Assert.Equal(values.Order(), RadixSort.Order(values).Select(index => values[index]));
        });

    [Fact]
    public void Normal_and_gamma_draws_follow_their_distributions()
    {
        var random = new RandomStream(1);
        var normals = random.Normals(400_000);
        Assert.InRange(Kolmogorov(normals, x => Normal.CDF(0, 1, x)), 0, 1.8);
        Assert.InRange(normals.Count(x => Math.Abs(x) > 3.7), 60, 115);
        foreach (var shape in new[] { 0.5, 4, 34 })
        {
            Assert.InRange(
                Kolmogorov([.. Enumerable.Range(0, 20_000).Select(_ => random.Gamma(shape))], x =>
                    Gamma.CDF(shape, 1, x)
                ),
                0,
                1.8
            );
        }
    }

    // Scaled so that a correct sampler exceeds 1.8 three times in a thousand.
    private static double Kolmogorov(double[] sample, Func<double, double> cdf) =>
        Math.Sqrt(sample.Length)
        * sample.Order().Select((x, i) => Math.Abs(cdf(x) - ((i + 0.5) / sample.Length))).Max();
}
