using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Cycles;
using SdeCluster.Inference.Models.Arma;
using SdeCluster.Inference.Numerics;

namespace SdeCluster.Inference.Tests.Cycles;

/// <summary>The closed forms and recursions of the search for cycles, against plain sums, dense matrices and enumerations.</summary>
public class CycleAlgebraTests
{
    [Theory]
    [InlineData(700, 0.123)]
    [InlineData(701, 0.877)]
    [InlineData(30, 1.31)]
    public void A_projection_is_the_plain_sum_and_folding_keeps_the_samples(int n, double frequency)
    {
        var samples = new RandomStream(1).Normals(n);
        var wave = new Sinusoid(frequency, 0.7, -1.3);
        var left = new double[n];

        var projected = Sinusoid.Project(frequency, samples);
        wave.AddTo(left, 1);
        wave.Folded(n).AddTo(left, -1);

        Assert.Equal(
            samples.Select((x, t) => x * double.CosPi(frequency * ((2 * t) - n + 1))).Sum(),
            projected.Cosine,
            1e-9
        );
        Assert.Equal(
            samples.Select((x, t) => x * double.SinPi(frequency * ((2 * t) - n + 1))).Sum(),
            projected.Sine,
            1e-9
        );
        Assert.InRange(wave.Folded(n).Frequency, 0, 0.5);
        Assert.All(left, value => Assert.Equal(0, value, 1e-10));
    }

    [Theory]
    [InlineData(new int[0])]
    [InlineData(new[] { 0, 7, 8, 9, 22, 39 })]
    public void The_backgrounds_precision_is_the_inverse_of_the_observed_covariance(int[] missing)
    {
        const int N = 40;
        var filter = new Polynomial(3);
        filter.SetReflections([-0.8, 0.5, 0.2], 3);
        var covariances = Models.DenseArma.Autocovariances([.. filter.Terms], [1], N);
        int[] seen = [.. Enumerable.Range(0, N).Except(missing)];
        var precision = Matrix<double>
            .Build.Dense(seen.Length, seen.Length, (i, j) => 2 * covariances[Math.Abs(seen[i] - seen[j])])
            .Inverse();
        var samples = new RandomStream(2).Normals(N);
        Vector<double> Seen(Func<int, double> value) => Vector<double>.Build.DenseOfEnumerable(seen.Select(value));
        var (cosine, sine) = (Seen(t => Math.Cos(0.9 * t)), Seen(t => Math.Sin(0.9 * t)));

        var noise = new Background(filter, 2, N, missing);

        var weighed = noise.Weigh(noise.Whiten(samples));
        Cases.Close([.. precision * Seen(t => samples[t])], seen.Select(t => weighed[t]), 1e-9);
        Assert.Equal(
            (cosine * precision * cosine) + (sine * precision * sine),
            noise.Information(0.9 / (2 * Math.PI)),
            1e-9
        );
    }

    [Theory]
    [InlineData(60)]
    [InlineData(61)]
    public void In_white_noise_the_equations_are_the_products_of_the_derivatives(int n)
    {
        Cycle[] cycles = [new(0.21, [new(1, 3, -2), new(2, 1, 4), new(4, -2, 1)]), new(0.235, [new(1, -1, 2)])];
        double[] Column(int parameter)
        {
            const double Step = 1e-7;
            var step = new double[12];
            step[parameter] = Step;
            var (ahead, behind) = (
                CycleNewton.Moved(cycles, new double[n], step, 1),
                CycleNewton.Moved(cycles, new double[n], step, -1)
            );
            return [.. behind.Residual.Zip(ahead.Residual, (one, other) => (one - other) / (2 * Step))];
        }

        int[] used = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11];
        var design = Matrix<double>.Build.DenseOfColumnArrays(used.Select(Column));
        var precision = design.TransposeThisAndMultiply(design);
        precision[9, 9] += 4.0 * n * n;
        precision[10, 10] += 4.0 * n * n;
        var covariance = precision.Inverse();

        var equations = new NormalEquations(cycles, [n, n, n, n, n], n);

        foreach (var (i, parameter) in used.Index())
        {
            Assert.Equal(1, equations.Variance((parameter, 1)) / covariance[i, i], 1e-5);
        }
    }

    [Theory]
    [InlineData(0.05, new[] { 30, 2.5, 9 })]
    [InlineData(0.2, new[] { 0.3, 14, 11 })]
    [InlineData(0.1, new[] { 1, 0.2, 2.0 })]
    public void The_harmonics_evidence_is_the_sum_over_all_their_levels(double frequency, double[] strengths)
    {
        const double Cost = 7;
        var levels = 5 + (int)(0.5 * Math.Log2(1 + strengths.Max()));
        double Own(int k, int level) =>
            Math.Exp(strengths[k] * HarmonicPrior.Ratio(level) / (1 + HarmonicPrior.Ratio(level)))
            / (1 + HarmonicPrior.Ratio(level));
        double Lone(int k) =>
            Math.Exp(-Cost) * Enumerable.Range(0, levels).Sum(level => HarmonicPrior.Start(level) * Own(k, level));
        double Move(int from, int to) =>
            (HarmonicPrior.Jump * HarmonicPrior.Start(to))
            + (to == from ? HarmonicPrior.Stay : 0)
            + (to == from + 1 ? HarmonicPrior.Rise : 0)
            + (to == Math.Max(from - 1, 0) ? HarmonicPrior.Fall : 0);
        double From(int k, int stride, Func<int, double> prior)
        {
            var goesOn =
                k + stride >= strengths.Length
                    ? 0
                    : Enumerable
                        .Range(k + 2, stride)
                        .Aggregate(1.0, (product, next) => product * HarmonicPrior.Continues(next, frequency));
            return Enumerable
                .Range(0, levels)
                .Sum(level =>
                    prior(level)
                    * (Own(k, level) + Lone(k))
                    / (1 + Lone(k))
                    * (1 - goesOn + (goesOn > 0 ? goesOn * From(k + stride, stride, next => Move(level, next)) : 0))
                );
        }

        var weighed = HarmonicPrior.Weigh(strengths, frequency, Cost);

        var total = double.Lerp(
            From(0, 1, HarmonicPrior.Start),
            From(0, 2, HarmonicPrior.Start),
            HarmonicPrior.ShareOfOdd
        );
        Assert.Equal(Math.Log(total), weighed.LogFactor, 1e-9);
    }

    [Theory]
    [InlineData(0.35)]
    [InlineData(0.45)]
    [InlineData(0.55)]
    public void A_lines_odds_and_interval_match_a_quadrature_over_its_frequency(double amplitude)
    {
        const int N = 400;
        double[] samples = [.. new RandomStream(3).Normals(N).Select((e, t) => e + (amplitude * Math.Cos(1.3 * t)))];
        Blas.Centre(samples, samples);
        var squares = Blas.Dot(samples, samples);
        double[] grid = [.. Enumerable.Range(0, 40 * N).Select(i => double.Lerp(2.0 / N, 0.5, (i + 0.5) / (40 * N)))];

        // Half of all cycles have one harmonic. The white noise's variance is integrated out.
        var weights = Array.ConvertAll(grid, frequency =>
        {
            var explained = 4 * Sinusoid.Project(frequency, samples).Power / N;
            var factor = Enumerable
                .Range(0, 12)
                .Sum(level =>
                    HarmonicPrior.Start(level)
                    / (1 + HarmonicPrior.Ratio(level))
                    * Math.Pow(1 - (explained / squares / (1 + (1 / HarmonicPrior.Ratio(level)))), -0.5 * N)
                );
            return 0.5 * factor * (1 + (0.5 / (frequency * Math.Log(N / 4.0)))) * (grid[1] - grid[0]);
        });
        var near = grid.Zip(weights).Where(point => Math.Abs(point.First - (1.3 / (2 * Math.PI))) < 1.0 / N).ToList();
        var odds = near.Sum(point => point.Second);
        var mean = near.Sum(point => point.First * point.Second) / odds;
        var deviation = Math.Sqrt(near.Sum(point => Math.Pow(point.First - mean, 2) * point.Second) / odds);

        var empty = new CycleFit([], samples, []);
        var fit = new CycleGrower(N, []).Grow(empty, new Cycle(mean, []));

        Assert.Equal(Math.Log(odds), fit.Score - empty.Score, 1.2);
        var found = FittedCycle.Of(fit, [0]).Cycles[0];
        Assert.Equal(mean, found.Frequency, 0.2 * deviation);
        Assert.InRange(found.Deviation / deviation, 0.85, 1.5);
    }
}
