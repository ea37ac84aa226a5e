using MathNet.Numerics.LinearAlgebra.Double;
using SdeCluster.Inference.Drift;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Drift;

public class DriftAlgebraTests
{
    private static readonly int[] s_edges = [0, 15, 30, 45, 60];

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(3)]
    public void A_moving_autoregressions_gradient_is_that_of_finite_differences_across_gaps(double freedom) =>
        Cases.Check(5, random =>
        {
            const double Step = 1e-6;
            var samples = Array.ConvertAll(random.Normals(60), sample => random.Below(8) == 0 ? double.NaN : sample);
            var model = new MovingArma(samples, s_edges, new Orders(3, 0), freedom);
            double[][] curves =
            [
                .. Enumerable.Range(0, 4).Select(_ => Array.ConvertAll(random.Normals(4), z => 0.4 * z)),
            ];

            var at = model.Expand(curves);

            foreach (var (j, b) in Enumerable.Range(0, 16).Select(i => (i / 4, i % 4)))
            {
                curves[j][b] += Step;
                Assert.Equal((model.Expand(curves).LogLikelihood - at.LogLikelihood) / Step, at.Gradient[j][b], 2e-3);
                curves[j][b] -= Step;
            }
        });

    [Fact]
    public void A_still_moving_averages_gradient_is_that_of_finite_differences()
    {
        const double Step = 1e-6;
        var model = new MovingArma(new RandomStream(1).Normals(60), s_edges, new Orders(0, 2), double.PositiveInfinity);
        double[][] Curves(double first, double second) =>
            [.. ((double[])[0.1, first, second]).Select(value => new[] { value, value, value, value })];

        var at = model.Expand(Curves(0.5, -0.3));

        Assert.Equal(
            (model.Expand(Curves(0.5 + Step, -0.3)).LogLikelihood - at.LogLikelihood) / Step,
            at.Gradient[1].Sum(),
            1e-3
        );
        Assert.Equal(
            (model.Expand(Curves(0.5, -0.3 + Step)).LogLikelihood - at.LogLikelihood) / Step,
            at.Gradient[2].Sum(),
            1e-3
        );
    }

    [Fact]
    public void A_still_autoregression_has_the_dense_Gaussian_likelihood()
    {
        const double Keep = 0.8,
            Deviation = 1.3;
        var samples = new RandomStream(2).Normals(60);
        var covariance = DenseMatrix
            .Create(60, 60, (s, t) => Deviation * Deviation * Math.Pow(Keep, Math.Abs(s - t)) / (1 - (Keep * Keep)))
            .Cholesky();
        double[][] curves =
        [
            [.. Enumerable.Repeat(Math.Log(Deviation), 4)],
            [.. Enumerable.Repeat(Math.Asin(-Keep), 4)],
        ];

        var found = new MovingArma(samples, s_edges, new Orders(1, 0), double.PositiveInfinity)
            .Expand(curves)
            .LogLikelihood;

        Assert.Equal(
            -0.5
                * (
                    covariance.DeterminantLn
                    + new DenseVector(samples).DotProduct(covariance.Solve(new DenseVector(samples)))
                ),
            found,
            1e-6
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    [InlineData(2)]
    public void A_curves_evidence_is_the_sum_over_every_amount_and_speed(double size)
    {
        double[] times = [.. Enumerable.Range(0, 40).Select(t => (t + 0.5) / 40)];
        double[] values = [.. new RandomStream(3).Normals(40).Zip(times, (e, u) => e + 1 + (size * Math.Sin(5 * u)))];
        var (shapes, prior) = (CurveTerm.Slow(times, 5), new TermPrior(0.3, [0.1, 0.5, 2], [0.5, 1.5], [1, 2, 5]));
        double Dense(double[] deviations)
        {
            var covariance = DenseMatrix
                .Create(40, 40, (s, t) =>
                    (s == t ? 1 : 0) + 9 + deviations.Select((d, k) => d * d * shapes[k][s] * shapes[k][t]).Sum()
                )
                .Cholesky();
            return -0.5
                * (
                    covariance.DeterminantLn
                    + new DenseVector(values).DotProduct(covariance.Solve(new DenseVector(values)))
                );
        }

        var fit = CurveFit.Of(
            new Noisy(values),
            [CurveTerm.Fixed(0, Array.ConvertAll(times, _ => 1.0), 3), new(0, shapes, prior)],
            [new double[40]]
        )!;

        var absent = Math.Log(0.7) + Dense([]);
        var total = LogSpace.Sum([
            absent,
            .. from amount in prior.Amounts
            from decay in prior.Decays
            from count in prior.Counts
            select Math.Log(0.3 / 18) + Dense(TermPrior.Deviations(amount, decay, count)),
        ]);
        Assert.Equal(total, fit.LogEvidence, 1e-6);
        Assert.Equal(absent - total, fit.LogAbsences[1], 1e-6);
    }

    [Fact]
    public void Knots_hold_a_cubic_exactly_and_gathering_is_the_transpose_of_spreading()
    {
        var (knots, random) = (Knots.Over(1000), new RandomStream(4));
        static double Cubic(int t) => 3 - (0.2 * t) + (1e-6 * t * t * t);
        double[] cubic = [.. knots.Samples.Select(Cubic)];
        var (atKnots, atSamples) = (random.Normals(knots.Count), random.Normals(1000));

        Cases.Close(Enumerable.Range(0, 1000).Select(Cubic), knots.Spread(cubic), 1e-9);
        Cases.Close(
            Enumerable.Range(0, 1000).Select(Cubic),
            Enumerable.Range(0, 1000).Select(t => knots.At(cubic, t)),
            1e-9
        );
        Assert.Equal(Blas.Dot(knots.Spread(atKnots), atSamples), Blas.Dot(atKnots, knots.Gather(atSamples)), 1e-9);
    }

    [Fact]
    public void A_frozen_noises_variance_is_the_integral_of_its_spectrum()
    {
        var frozen = new DriftDraw(
            new Orders(2, 3),
            [
                [0.2, 0.1],
                [-0.7, 0.2],
                [0.5],
                [0.3],
                [-0.4, 0, 0.1],
                [0.2],
            ]
        ).At(0.3);
        var cosines = CosineSeries.Grid([.. Enumerable.Range(0, 1024).Select(j => (j + 0.5) / 2048)]);
        var logs = new double[cosines.Length];

        frozen.LogPsd(cosines, logs, new double[cosines.Length]);

        Assert.Equal(logs.Take(1024).Average(Math.Exp), frozen.Variance(), 1e-8);
    }

    [Fact]
    public void An_octave_has_the_power_of_its_own_band_at_its_own_time()
    {
        double[] noise =
        [
            .. new RandomStream(5)
                .Normals(60_000)
                .Select((e, t) => e + (t < 30_000 ? 0 : 0.5 * double.CosPi(0.08 * t))),
        ];

        var octave = Octave.Of(noise, 0.125).First(one => one.Low < 0.04 && one.High > 0.04);

        var half = octave.Samples.Length / 2;
        Assert.Equal(1, octave.Samples[..half].Average(sample => sample * sample), 0.1);
        Assert.Equal(
            1 + (0.125 / (2 * (octave.High - octave.Low))),
            octave.Samples[half..].Average(sample => sample * sample),
            0.3
        );
    }

    private sealed class Noisy(double[] values) : ICurveLikelihood
    {
        public Expansion Expand(double[][] curves)
        {
            var expansion = new Expansion(curves);
            expansion.Gradient[0] = [.. values.Zip(curves[0], (value, curve) => value - curve)];
            expansion.LogLikelihood = -0.5 * Blas.Dot(expansion.Gradient[0], expansion.Gradient[0]);
            Array.Fill(expansion.Information(0, 0), 1);
            return expansion;
        }
    }
}
