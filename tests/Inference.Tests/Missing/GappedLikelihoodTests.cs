using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Tests.Models;
using SdeCluster.Inference.Tests.Spectra;

namespace SdeCluster.Inference.Tests.Missing;

[Trait("Category", "Kernel")]
public class GappedLikelihoodTests
{
    private const int Length = 420;
    private const int MostCoefficients = 24;
    private const double LogVariance = -0.4;

    private static readonly Extent[] s_extents = [new(0, Length), new(37, 391), new(3, 30)];

    private static readonly Dictionary<string, Func<int, bool>> s_patterns = new()
    {
        ["one"] = t => t == 200,
        ["scattered"] = t => new RandomStream(t).Uniform() < 0.4,
        ["blocks"] = t => t % 70 is < 6 or > 50,
        ["long gaps"] = t => t is (>= 40 and < 190) or (>= 195 and < 330) || t % 7 == 3,
    };

    private static readonly (double[] Ar, double[] Ma)[] s_reflections =
    [
        ([], []),
        ([-0.995], []),
        ([-0.9, 0.8, -0.3, 0.7], []),
        ([.. Enumerable.Range(1, 20).Select(lag => 0.5 * Math.Cos(2.0 * lag) / Math.Sqrt(lag))], []),
        ([], [-0.98]),
        ([-0.8, 0.99], [-0.7, 0.9]),
        ([0.3, 0.2, -0.4, 0.5, 0.1], [0.6]),
        ([-0.5, 0.4, 0.3, -0.2, 0.3, 0.1, -0.3, 0.4], [0.4, 0.3, -0.3, 0.2, 0.5, -0.1, 0.2, 0.6]),
    ];

    public static TheoryData<string> Patterns => [.. s_patterns.Keys];

    [Theory]
    [MemberData(nameof(Patterns))]
    public void ARMA_has_the_dense_likelihood_of_the_observed_samples_whatever_fills_the_gaps(string pattern)
    {
        foreach (var (ar, ma) in s_reflections)
        {
            var filter = FilterOf(ar, ma);
            var covariances = Covariances(filter);
            var (blanked, filled) = Simulate(covariances, pattern);
            var likelihood = ArmaLikelihood(blanked);
            foreach (var extent in s_extents)
            {
                likelihood.Bind(filled.AsSpan(extent.Start, extent.Length), extent);

                var truth = DenseObserved.LogDensity(covariances, blanked[extent.Start..extent.End]);
                Assert.Equal(truth, likelihood.Score(filter).LogLikelihood(LogVariance), 1e-4);
            }
        }
    }

    [Theory]
    [InlineData("scattered")]
    [InlineData("blocks")]
    public void ARMAs_gradient_is_that_of_the_function_that_is_climbed(string pattern)
    {
        foreach (var (ar, ma) in s_reflections.Skip(1))
        {
            var filter = FilterOf(ar, ma);
            var (blanked, filled) = Simulate(Covariances(filter), pattern);
            var likelihood = ArmaLikelihood(blanked);
            likelihood.Bind(filled);
            var coefficients = new double[filter.Orders.Total];
            filter.WriteCoefficients(coefficients);
            double Climbed(double[] at)
            {
                filter.SetCoefficients(new Orders(ar.Length, ma.Length), at);
                var score = likelihood.Score(filter);
                return 0.5 * (((score.Observed - 1) * Math.Log(score.SumOfSquares)) + score.LogDeterminantOfGaps);
            }

            var gradient = new double[coefficients.Length];
            var curvature = new NormalApproximation(MostCoefficients);
            var variance = likelihood.Expand(filter, gradient, curvature, mustBePositive: true).Variance;

            for (var k = 0; k < gradient.Length; k++)
            {
                var deviation = Math.Sqrt(curvature.Row(k)[k] / variance);
                Assert.Equal(Slope(Climbed, coefficients, k), gradient[k] / variance, 0.01 * deviation);
            }

            Assert.True(curvature.Factorise());
        }
    }

    [Theory]
    [MemberData(nameof(Patterns))]
    public void The_spline_has_the_dense_likelihood_of_the_observed_samples_and_nearly_its_gradient(string pattern)
    {
        double[] coefficients = [-0.5, 2.2, -1.1, 0.6, 0.9, -0.4, 0.3];
        var covariances = DenseGaussian.Autocovariances(DenseGaussian.Cosines(coefficients), Length, points: 2048);
        var (blanked, filled) = Simulate(covariances, pattern);
        var bases = coefficients.Length - 1;
        var exact = new ExactLikelihood.Workspace(Length, bases, new WhittleLikelihood.Workspace(Length, bases, 0.05));
        var likelihood = new GappedSplineLikelihood(
            new GappedSplineLikelihood.Workspace(exact, bases, Gaps.Of(blanked))
        );
        foreach (var extent in s_extents)
        {
            likelihood.Bind(filled.AsSpan(extent.Start, extent.Length), extent);
            var gradient = new double[coefficients.Length];

            var value = likelihood.LogLikelihood(coefficients, gradient);

            Assert.Equal(DenseObserved.LogDensity(covariances, blanked[extent.Start..extent.End]), value, 0.01);
            Assert.All(Enumerable.Range(0, gradient.Length), k =>
                Assert.Equal(
                    Slope(at => likelihood.LogLikelihood(at), coefficients, k),
                    gradient[k],
                    0.2 * Math.Sqrt(likelihood.Information)
                )
            );
        }
    }

    private static double Slope(Func<double[], double> function, double[] at, int k)
    {
        const double Step = 1e-6;
        double Moved(double step) => function([.. at.Select((value, j) => j == k ? value + step : value)]);
        return (Moved(Step) - Moved(-Step)) / (2 * Step);
    }

    private static ArmaFilter FilterOf(double[] ar, double[] ma)
    {
        var filter = new ArmaFilter(MostCoefficients);
        filter.SetReflections(new Orders(ar.Length, ma.Length), [.. ar, .. ma]);
        return filter;
    }

    private static double[] Covariances(ArmaFilter filter) =>
        Array.ConvertAll(DenseArma.Autocovariances([.. filter.Ar.Terms], [.. filter.Ma.Terms], Length), value =>
            value * Math.Exp(LogVariance)
        );

    private static GappedArmaLikelihood ArmaLikelihood(double[] blanked) =>
        new(
            new GappedArmaLikelihood.Workspace(
                new ExactArmaLikelihood.Workspace(Length, MostCoefficients),
                Gaps.Of(blanked)
            )
        );

    private static (double[] Blanked, double[] Filled) Simulate(double[] covariances, string pattern)
    {
        var random = new RandomStream(4);
        var blanked = DenseObserved.Blank(
            new DenseGaussian(covariances).Simulate(random.Normals(Length)),
            s_patterns[pattern]
        );
        return (blanked, Array.ConvertAll(blanked, value => double.IsNaN(value) ? 3 * random.Normal() : value));
    }
}
