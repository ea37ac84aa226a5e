using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Studies;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Spectra;

[Trait("Category", "Kernel")]
public class ExactLikelihoodTests(ITestOutputHelper output)
{
    [Fact]
    [Trait("Category", "Slow")]
    public void It_matches_a_dense_Cholesky_on_random_spectra_and_lengths()
    {
        double worst = 0;
        Cases.Check(120, random =>
        {
            var (c, n) = (RandomSpectrum(random), random.Below(4) == 0 ? 40 : 10 + random.Below(390));

            // Half the series come from a spectrum some way off, as a sampler's proposals meet them.
            var off = 0.1 * random.Below(2);
            worst = Math.Max(
                worst,
                Compare(
                    c,
                    new DenseGaussian(DenseGaussian.Cosines([.. c.Select(value => value * (1 - off))]), n).Simulate(
                        random.Normals(n)
                    )
                )
            );
        });
        output.WriteLine($"Largest error {worst:E1}");
    }

    [Theory]
    [InlineData(40)]
    [InlineData(137)]
    [InlineData(1024)]
    public void It_matches_a_dense_Cholesky_on_the_Percival_Walden_spectrum(int n)
    {
        var process = new Autoregression([2.7607, -3.8106, 2.6535, -0.9238], NoiseSd: 0.036);
        double[] c =
        [
            .. Enumerable
                .Range(0, 71)
                .Select(k =>
                    (k == 0 ? 1 : 2)
                    * Enumerable
                        .Range(0, 2000)
                        .Average(j => process.LogPsd((j + 0.5) / 4000) * double.CosPi(k * (j + 0.5) / 2000))
                ),
        ];

        output.WriteLine($"Largest error {Compare(c, process.Simulate(n, new(n))):E1}");
    }

    [Fact]
    public void Its_gradient_matches_differences_of_the_dense_likelihood() => Cases.Check(20, random =>
        {
            var (c, n) = (RandomSpectrum(random, widest: 30), 30 + random.Below(200));
            var series = new DenseGaussian(DenseGaussian.Cosines(c), n).Simulate(random.Normals(n));
            double[] gradient = new double[c.Length],
                direction = random.Normals(c.Length);
            double Dense(double step) =>
                new DenseGaussian(
                    DenseGaussian.Cosines([.. c.Zip(direction, (value, slope) => value + (step * slope))]),
                    n
                ).LogDensities(series)[^1];

            Bound(series, c.Length - 1, 0, n).LogLikelihood(c, gradient);

            Assert.Equal(
                (Dense(1e-5) - Dense(-1e-5)) / 2e-5,
                gradient.Zip(direction, (a, b) => a * b).Sum(),
                0.01 * Math.Sqrt(n * c.Length)
            );
        });

    [Fact]
    public void A_spectrum_beyond_reach_has_no_likelihood_and_leaves_no_trace()
    {
        var series = new RandomStream(1).Normals(100);
        var likelihood = Bound(series, 3, 0, 100);
        var before = likelihood.LogLikelihood([0.1, 1, -0.5, 0.2]);

        Assert.All(
            new double[][]
            {
                [0, 900, 0, 0],
                [double.NaN, 0, 0, 0],
                [0, 0, double.PositiveInfinity, 0],
                [-800, 0, 0, 0],
                [0, 60, -50, 40],
            },
            c => Assert.True(likelihood.LogLikelihood(c) < -1000)
        );
        Assert.Equal(before, likelihood.LogLikelihood([0.1, 1, -0.5, 0.2]));
    }

    private static double[] RandomSpectrum(RandomStream random, double widest = 100)
    {
        var tau = Math.Sqrt(Math.Pow(widest, random.Uniform()) * 0.5);
        return
        [
            .. random.Normals(2 + random.Below(70)).Select((z, k) => k == 0 ? z : tau * z * SplinePrior.BasisScale(k)),
        ];
    }

    private static ExactLikelihood Bound(double[] series, int bases, int start, int end)
    {
        var likelihood = new ExactLikelihood(new(series.Length, bases, new(series.Length, bases, 0)));
        likelihood.Bind(series);
        likelihood.Bind(series.AsSpan(start..end));
        return likelihood;
    }

    // The whole series, a part of it, and every prefix and suffix.
    private static double Compare(double[] c, double[] series)
    {
        var (n, dense) = (series.Length, new DenseGaussian(DenseGaussian.Cosines(c), series.Length));
        double[] forwards = dense.LogDensities(series),
            backwards = dense.LogDensities([.. series.Reverse()]),
            prefixes = new double[n],
            suffixes = new double[n];
        var passes = new PrefixLikelihoods(new(c.Length - 1), n);
        Assert.True(
            passes.Compute(c, series, backwards: false, prefixes)
                && passes.Compute(c, series, backwards: true, suffixes)
        );

        double[] expected = [forwards[^1], backwards[^4], .. forwards, .. backwards];
        double[] actual =
        [
            Bound(series, c.Length - 1, 0, n).LogLikelihood(c),
            Bound(series, c.Length - 1, 3, n).LogLikelihood(c),
            .. prefixes,
            .. suffixes,
        ];
        Cases.Close(expected, actual, 0.01);
        return expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max();
    }
}
