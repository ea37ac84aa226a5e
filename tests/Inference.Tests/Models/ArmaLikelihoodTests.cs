using System.Numerics;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Models.Splines;
using SdeCluster.Inference.Numerics;
using Xunit.Abstractions;

namespace SdeCluster.Inference.Tests.Models;

[Trait("Category", "Kernel")]
public class ArmaLikelihoodTests(ITestOutputHelper output)
{
    private const int Highest = 70;

    public static TheoryData<double[], double[]> NearTheCircle =>
        new()
        {
            { [1, -0.99999], [1] },
            { [1], [1, -0.999999] },
            { [1, 0.9999], [1, 0.99] },
            { DenseArma.FromPairs((0.99999, 0.1)), DenseArma.FromPairs((0.98, 0.1)) },
            { DenseArma.FromPairs((0.9995, 0.11), (0.9995, 0.135)), DenseArma.FromPairs((0.97, 0.11), (0.93, 0.135)) },
            { DenseArma.FromPairs((0.9, 0.3)), DenseArma.FromPairs((0.99999, 0.05), (0.9999, 0.4)) },
            { [1, -2.7607, 3.8106, -2.6535, 0.9238], [1] },
        };

    [Fact]
    public void The_exact_likelihood_matches_a_dense_Cholesky_at_random_orders_and_lengths()
    {
        double worst = 0;
        Cases.Check(150, random =>
        {
            var (a, c) = RandomProcess(random);
            worst = Math.Max(
                worst,
                Compare(a, c, random.Normal(), 10 + random.Below(random.Below(3) == 0 ? 300 : 40), random, 1e-5)
            );
        });
        output.WriteLine($"Largest error {worst:E1}");
    }

    [Theory]
    [MemberData(nameof(NearTheCircle))]
    public void It_matches_with_roots_near_the_unit_circle(double[] a, double[] c) =>
        output.WriteLine($"Largest error {Compare(a, c, logVariance: 0, length: 400, new(1), 1e-3):E1}");

    [Fact]
    public void A_filter_whose_sum_of_squares_is_lost_to_rounding_is_not_a_perfect_fit()
    {
        var filter = new ArmaFilter(Highest);
        double[] inverseTanhs =
        [
            -3.636364,
            3.1937976,
            -2.3934994,
            2.1381562,
            -6.246843,
            5.233989,
            -5.0382004,
            -0.8126987,
        ];
        filter.SetReflections(new Orders(4, 4), [.. inverseTanhs.Select(Math.Tanh)]);
        Cases.Check(20, random =>
        {
            // No filter predicts an autoregression much better than its own unit innovations.
            var likelihood = new ExactArmaLikelihood(new ExactArmaLikelihood.Workspace(1000, Highest));
            likelihood.Bind(Changes.NoisySeries.Ar([1.93, -0.96], 1000, random.Normal));
            var score = likelihood.Score(filter);
            Assert.True(!score.IsUsable || score.Variance > 0.8);
        });
    }

    // No dense factor is accurate here, but a series has the same likelihood backwards, and other rounding.
    [Fact]
    public void With_zeros_crowded_at_one_it_is_right_or_refused()
    {
        const int Length = 1000;
        var random = new RandomStream(1);
        var samples = Changes.NoisySeries.Ar([1.5, -0.6], Length, random.Normal);
        var shared = new ExactArmaLikelihood.Workspace(Length, Highest);
        var forwards = new ExactArmaLikelihood(shared);
        var backwards = new ExactArmaLikelihood(shared);
        forwards.Bind(samples);
        backwards.Bind([.. samples.Reverse()]);
        double[] Crowded(int order, double size) =>
            [.. Enumerable.Range(1, order).Select(m => Math.Tanh(Math.Pow(-1, m) * size * random.Uniform() / m))];

        var filter = new ArmaFilter(Highest);
        var errors = new List<double>();
        for (var i = 0; i < 3000; i++)
        {
            var orders = new Orders(random.Below(9), 1 + random.Below(8));
            filter.SetReflections(orders, [.. Crowded(orders.Ar, 6), .. Crowded(orders.Ma, 12)]);
            var (one, other) = (forwards.Score(filter), backwards.Score(filter));
            if (one.IsUsable && other.IsUsable)
            {
                errors.Add(
                    Math.Abs(one.LogLikelihood(Math.Log(one.Variance)) - other.LogLikelihood(Math.Log(one.Variance)))
                );
            }
        }

        Assert.InRange(errors.Count, 1000, 2999);
        Assert.InRange(errors.Max(), 0, 5);
        Assert.InRange(errors.Count(error => error > 0.05), 0, errors.Count / 100);
    }

    [Fact]
    public void The_Whittle_likelihood_matches_its_formula() => Cases.Check(60, random =>
        {
            var (a, c) = RandomProcess(random);
            var (samples, logVariance) = (random.Normals(10 + random.Below(200)), random.Normal());
            var n = samples.Length;
            var likelihood = new WhittleArmaLikelihood(new(n + 50, Highest, taper: 0.1));
            likelihood.Bind(random.Normals(n + 50));
            likelihood.Bind(samples);

            var terms = Periodogram
                .Of(samples, 0.1)
                .Select(
                    (power, i) =>
                    {
                        var density = Math.Exp(logVariance) * Power(c, (i + 1.0) / n) / Power(a, (i + 1.0) / n);
                        return (2 * (i + 1) == n ? 0.5 : 1) * (Math.Log(density) + (power / density));
                    }
                );
            var expected =
                -terms.Sum() - (0.5 * ((n * Math.Log(2 * Math.PI)) + Math.Log(n) + Math.Pow(samples.Average(), 2)));

            Assert.Equal(
                expected,
                likelihood.Score(FilterOf(a, c)).LogLikelihood(logVariance),
                1e-9 * Math.Abs(expected)
            );
        });

    [Theory]
    [InlineData(Likelihood.Exact)]
    [InlineData(Likelihood.Whittle)]
    public void The_expansion_has_the_slope_and_curvature_of_its_objective(Likelihood kind)
    {
        const int Length = 4000;
        double[] a = DenseArma.FromPairs((0.9, 0.1), (0.7, 0.3)),
            c = [1, 0.5, 0.3, -0.2];
        var random = new RandomStream(3);
        var samples = random.Normals(Length);
        for (var t = Length - 1; t >= 0; t--)
        {
            samples[t] = c.Take(t + 1).Select((term, k) => term * samples[t - k]).Sum();
        }

        for (var t = 0; t < Length; t++)
        {
            samples[t] -= a.Take(t + 1).Select((term, k) => k > 0 ? term * samples[t - k] : 0).Sum();
        }

        IArmaLikelihood likelihood =
            kind == Likelihood.Exact
                ? new ExactArmaLikelihood(new(Length, Highest))
                : new WhittleArmaLikelihood(new(Length, Highest, 0.05));
        likelihood.Bind(samples);
        var (expansion, filter, moved) = (new ArmaExpansion(new(Highest)), FilterOf(a, c), new ArmaFilter(Highest));
        var before = expansion.Objective(filter, expansion.Expand(filter, likelihood));
        expansion.Centre(filter, share: 1);
        moved.SetCoefficients(filter.Orders, expansion.Shape.Centre);

        // Newton's step gains what it promises, and leaves little more to gain.
        Assert.Equal(1, (expansion.Objective(moved, likelihood.Score(moved)) - before) / expansion.Gain, 0.1);
        expansion.Expand(moved, likelihood);
        Assert.InRange(expansion.Gain, 0, 0.05);
    }

    [Fact]
    public void The_prior_of_the_orders_and_of_each_reflection_sums_to_one()
    {
        const int Points = 20_000;
        var prior = new ArmaPrior(Highest);

        // With k = 1 − u², the density's pole at 1 leaves a smooth integrand.
        double Integral(int lag) =>
            Enumerable
                .Range(0, Points)
                .Select(i => Math.Sqrt(2) * (i + 0.5) / Points)
                .Sum(u => prior.Density(lag, 1 - (u * u)) * 2 * u * Math.Sqrt(2) / Points);

        Assert.All(new[] { 1, 2, 3, 4, 5, 12, 70 }, lag => Assert.Equal(1, Integral(lag), 1e-6));
        Assert.All(new[] { 10, 50, 1000 }, n =>
            Assert.Equal(1, prior.AllOrders.Sum(orders => Math.Exp(prior.LogProbability(orders, n))), 1e-12)
        );
    }

    /// <summary>The box holds the filters whose features crowd at low frequencies, which the warped part favours.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 2)]
    [InlineData(4, 4)]
    public void The_prior_gives_a_box_of_reflections_the_share_that_its_draws_do(int ar, int ma)
    {
        const int Draws = 6000;
        const int Points = 200_000;
        var (prior, orders, random) = (new ArmaPrior(8), new Orders(ar, ma), new RandomStream(1));
        var filter = new ArmaFilter(8);
        int[] signs = [.. Enumerable.Range(1, ar).Concat(Enumerable.Range(1, ma)).Select(lag => lag % 2 == 1 ? -1 : 1)];
        bool DrawIsInBox(int _)
        {
            var (poles, zeros) = PriorDraws.Filter(ar, ma, random);
            filter.SetCoefficients(orders, [.. poles[1..], .. zeros[1..]]);
            double[] reflections = [.. filter.Ar.Reflections, .. filter.Ma.Reflections];
            return reflections.Zip(signs, (k, sign) => k * sign).All(k => k is > 0.2 and < 0.95);
        }

        double DensityInBox(int _)
        {
            filter.SetReflections(orders, [.. signs.Select(sign => sign * double.Lerp(0.2, 0.95, random.Uniform()))]);
            return Math.Exp(prior.LogDensity(filter, 100) - prior.LogProbability(orders, 100));
        }

        var drawn = Enumerable.Range(0, Draws).Count(DrawIsInBox) / (double)Draws;
        var integral = Enumerable.Range(0, Points).Average(DensityInBox) * Math.Pow(0.75, ar + ma);

        Assert.Equal(drawn, integral, 4 * Math.Sqrt(drawn / Draws));
    }

    private static double Power(double[] terms, double frequency) =>
        Math.Pow(
            terms
                .Select((term, k) => term * Complex.FromPolarCoordinates(1, 2 * Math.PI * k * frequency))
                .Aggregate(Complex.Add)
                .Magnitude,
            2
        );

    private static (double[] A, double[] C) RandomProcess(RandomStream random)
    {
        double[] Polynomial(int order) =>
            DenseArma.FromReflections([
                .. Enumerable.Range(1, order).Select(lag => Math.Tanh(random.Normal() / Math.Pow(lag, 0.7))),
            ]);
        var isMixed = random.Below(3) > 0;
        return (Polynomial(random.Below(isMixed ? 9 : Highest)), Polynomial(isMixed ? 1 + random.Below(8) : 0));
    }

    private static ArmaFilter FilterOf(double[] a, double[] c)
    {
        var filter = new ArmaFilter(Highest);
        Assert.True(filter.SetCoefficients(new(a.Length - 1, c.Length - 1), [.. a[1..], .. c[1..]]));
        return filter;
    }

    // The whole series, and every prefix and suffix, in buffers that have held something else.
    private static double Compare(
        double[] a,
        double[] c,
        double logVariance,
        int length,
        RandomStream random,
        double tolerance
    )
    {
        var dense = DenseArma.Of(a, c, logVariance, length);
        var series = dense.Simulate(random.Normals(length));
        var filter = FilterOf(a, c);
        var workspace = new ExactArmaLikelihood.Workspace(length + 30, Highest);
        var (likelihood, passes) = (
            new ExactArmaLikelihood(workspace),
            new ArmaPrefixLikelihoods(workspace.Innovations, length)
        );
        likelihood.Bind(random.Normals(length + 30));
        likelihood.Score(FilterOf([1, 0.5, 0.2], [1, -0.99, 0.01]));
        likelihood.Bind(series);
        double[] prefixes = new double[length],
            suffixes = new double[length];
        Assert.True(passes.Compute(filter, logVariance, series, backwards: false, prefixes));
        Assert.True(passes.Compute(filter, logVariance, series, backwards: true, suffixes));

        // The noise floor takes this much from each sample's log density.
        var floor = 0.5 * ExactLikelihood.NoiseFloor * filter.NoiseGain() * Math.Exp(-logVariance);
        double[] Floored(double[] samples) =>
            [.. dense.LogDensities(samples).Select((value, t) => value - ((t + 1) * floor))];
        double[] expected = [Floored(series)[^1], .. Floored(series), .. Floored([.. series.Reverse()])];
        double[] actual = [likelihood.Score(filter).LogLikelihood(logVariance), .. prefixes, .. suffixes];
        Cases.Close(expected, actual, tolerance);
        return expected.Zip(actual, (x, y) => Math.Abs(x - y)).Max();
    }

    [Fact]
    public void The_noise_gain_is_the_mean_of_the_whitening_response() => Cases.Check(20, random =>
        {
            double[] a = DenseArma.FromPairs((0.9, random.Uniform())),
                c = DenseArma.FromPairs((0.8, random.Uniform()), (0.5, random.Uniform()));
            var mean = Enumerable
                .Range(0, 500)
                .Select(j => (j + 0.5) / 1000)
                .Average(frequency => Power(a, frequency) / Power(c, frequency));

            Assert.Equal(mean, FilterOf(a, c).NoiseGain(), 1e-8 * mean);
        });
}
