using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.Missing;
using SdeCluster.Inference.Models.Terms;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Tests.Missing;
using SdeCluster.Inference.Tests.Spectra;

namespace SdeCluster.Inference.Tests.Terms;

[Trait("Category", "Kernel")]
public class WhiteningTests
{
    /// <summary>The spline's filter is cut off, in each form at its own place.</summary>
    [Theory]
    [InlineData(Kernel.Spline, Likelihood.Exact, false, 3e-3)]
    [InlineData(Kernel.Spline, Likelihood.Exact, true, 3e-3)]
    [InlineData(Kernel.Spline, Likelihood.Whittle, false, 1e-5)]
    [InlineData(Kernel.Arma, Likelihood.Exact, false, 1e-5)]
    [InlineData(Kernel.Arma, Likelihood.Exact, true, 1e-5)]
    [InlineData(Kernel.Arma, Likelihood.Whittle, false, 1e-5)]
    public void A_fast_likelihood_is_that_of_the_whitened_regression(
        Kernel kernel,
        Likelihood likelihood,
        bool hasGaps,
        double tolerance
    ) => Cases.Check(100, random =>
        {
            var extent = new Extent(random.Below(9), 20 + random.Below(random.Below(2) == 0 ? 20 : 400));
            var series = Array.ConvertAll(random.Normals(extent.End), x => x + 0.5);
            bool IsMissing(int t) => hasGaps && (t % 7 == 3 || t % 31 > 27 || t is > 100 and < 240 or 247);
            var samples = new PlainSamples(series, gaps: Gaps.Of(DenseObserved.Blank(series, IsMissing)));
            var model = Noises.Of(kernel, likelihood, new PartitionPrior(series.Length, 1, 10))(samples);
            var noise = model.CreateNoise();
            noise.Restore(extent, Parameters(kernel, random));
            noise.Keep(noise, extent);

            var whitened = new WhitenedRegression(series.Length, mostRegressors: 0).Fit(noise, samples.Of(extent));

            Assert.True(double.IsFinite(whitened));
            Assert.Equal(noise.LogLikelihood, whitened, tolerance);
        });

    /// <summary>Whitening one column at a time could hide a map that differs between columns.</summary>
    [Theory]
    [InlineData(Kernel.Spline, Likelihood.Exact)]
    [InlineData(Kernel.Spline, Likelihood.Whittle)]
    [InlineData(Kernel.Arma, Likelihood.Exact)]
    [InlineData(Kernel.Arma, Likelihood.Whittle)]
    public void The_regression_is_the_fast_likelihood_times_the_prior_at_any_coefficients(
        Kernel kernel,
        Likelihood likelihood
    ) => Cases.Check(40, random =>
        {
            var extent = new Extent(3, 30 + random.Below(200));
            var series = random.Normals(extent.End);
            var gaps = Gaps.Of(DenseObserved.Blank(series, t => likelihood == Likelihood.Exact && t % 5 == 1));
            var samples = new RegressedSamples(
                new PlainSamples(series, gaps: gaps),
                new Design([new Slope(), new Step()])
            );
            var noise = Noises.Of(kernel, likelihood, new PartitionPrior(series.Length, 1, 10))(samples).CreateNoise();
            noise.Restore(extent, Parameters(kernel, random));
            double[] shape = [4 + random.Below(extent.Length - 1)];
            var residual = series[extent.Start..];

            var regression = new WhitenedRegression(series.Length, mostRegressors: 2);
            var logEvidence = regression.Fit(noise, residual, samples.Regressors, shape, extent);

            var coefficients = random.Normals(2);
            samples.Subtract(shape, coefficients, extent, residual);
            var logPrior = samples.LogPrior(shape, coefficients, extent) - samples.Regressors.LogPrior(shape, extent);
            Assert.Equal(
                noise.TryResidual(residual) + logPrior,
                logEvidence + regression.Posterior.LogNormal(coefficients, spread: 1),
                kernel == Kernel.Spline && likelihood == Likelihood.Exact ? 5e-3 : 1e-5
            );
        });

    [Fact]
    public void A_noise_that_only_whitens_has_the_dense_likelihood() => Cases.Check(50, random =>
        {
            var extent = new Extent(random.Below(9), 12 + random.Below(60));
            var series = Array.ConvertAll(random.Normals(extent.End), x => x + 3);
            var logVariance = random.Normal();
            var noise = new UnevenNoiseModel(new PlainSamples(series)).CreateNoise();

            noise.Restore(extent, [logVariance]);

            var dense = new DenseCholesky(extent.Length, (i, j) =>
                1 + UnevenNoiseModel.Covariance(extent.Start + i, extent.Start + j, logVariance)
            );
            Assert.Equal(dense.LogDensities(series[extent.Start..])[^1], noise.LogLikelihood, 1e-9);
        });

    // As a checkpoint holds them.
    private static double[] Parameters(Kernel kernel, RandomStream random)
    {
        if (kernel == Kernel.Spline)
        {
            return [0, 1, .. random.Normals(7).Select((z, k) => z / (1 + k))];
        }

        var (p, q) = (random.Below(4), random.Below(3));
        return [p, q, random.Normal(), .. random.Normals(p + q).Select(z => 0.9 * Math.Tanh(z))];
    }
}
