using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Trends;

namespace SdeCluster.Inference.Tests.Trends;

/// <summary>The filter and the smoother, against one Gaussian whose covariance is written out.</summary>
public class KalmanFilterTests
{
    private const int Length = 40;

    [Fact]
    [Trait("Category", "Kernel")]
    public void The_likelihood_the_mean_and_its_variance_match_dense_matrices() => Cases.Check(12, random =>
        {
            var model = RandomModel(random);
            var (ofMean, all, y) = Dense(model);
            int[] everywhere = [.. Enumerable.Range(0, Length)];

            var smoothed = KalmanFilter.Smooth(model, marks: everywhere);

            var cross = Matrix<double>.Build.DenseOfColumnVectors(Observed(model).Select(ofMean.Column));
            Assert.Equal(LogLikelihood(model), smoothed.LogLikelihood, 1e-7);
            Cases.Close(cross * all.Solve(y), smoothed.Mean(), 1e-7);
            Cases.Close((ofMean - (cross * all.Solve(cross.Transpose()))).Diagonal(), smoothed.TrendVariances, 1e-7);
        });

    [Fact]
    public void One_pass_gives_the_factor_of_a_step_a_turn_or_both_at_any_sample() => Cases.Check(12, random =>
        {
            var model = RandomModel(random) with { Shocks = [], Degree = 0 };
            var (at, kind) = (1 + random.Below(Length - 1), (ShockKind)(1 + random.Below(3)));

            var (exponent, determinant) = KalmanFilter
                .Smooth(model, scan: true)
                .Scores[at]
                .Factor(
                    kind.HasFlag(ShockKind.Step) ? model.StepVariance : 0,
                    kind.HasFlag(ShockKind.Turn) ? model.TurnVariance(Length) : 0
                );

            Assert.Equal(
                LogLikelihood(model with { Shocks = [new Shock(at, kind)] }) - LogLikelihood(model),
                exponent - (0.5 * Math.Log(determinant)),
                1e-7
            );
        });

    [Fact]
    public void At_their_best_the_weights_give_Students_likelihood()
    {
        var random = new RandomStream(1);
        double[] values = [.. Enumerable.Range(0, 500).Select(_ => Changes.NoisySeries.Student(random))];
        var (tails, variance) = Tails.Fit(Array.ConvertAll(values, value => value * value), values);
        var model = new MeanModel(values, [new NoisePiece(0, [0], variance)], tails, StepVariance: 0);

        var ofStudent = values.Sum(value =>
            MathNet.Numerics.Distributions.StudentT.PDFLn(0, Math.Sqrt(variance), 3, value)
            + (0.5 * Math.Log(2 * Math.PI))
        );

        Assert.Equal(3, tails.Freedom);
        Assert.Equal(ofStudent - 1, KalmanFilter.Filter(model).LogLikelihood + tails.LogPrior, 1e-6);
    }

    private static MeanModel RandomModel(RandomStream random)
    {
        double[] values = [.. random.Normals(Length).Select(x => random.Below(8) == 0 ? double.NaN : x)];
        NoisePiece Piece(int start) =>
            new(
                start,
                [.. random.Normals(1 + random.Below(5)).Select(x => 0.7 * Math.Tanh(x))],
                0.1 + random.Uniform()
            );
        return new MeanModel(
            values,
            [Piece(0), Piece(10 + random.Below(20))],
            Tails.Fit([.. random.Normals(Length).Select(x => Math.Pow(x, 6))], values).Tails,
            4
        )
        {
            Degree = random.Below(4),
            Regressors = [random.Normals(Length)],
            Shocks =
            [
                new Shock(2 + random.Below(15), (ShockKind)(1 + random.Below(3))),
                new Shock(20 + random.Below(18), (ShockKind)(1 + random.Below(3))),
            ],
            Wander = random.Below(2) * 0.05,
            Growth = new Growth(1, [], [.. random.Normals(Length).Select(x => Math.Exp(0.3 * x))]),
            Cycles = new PilotCycles(random.Normals(Length), 0, 0, 1),
            Burst = new Burst(new Extent(5, 9), 3),
        };
    }

    private static int[] Observed(MeanModel model) =>
        [.. Enumerable.Range(0, Length).Where(t => !double.IsNaN(model.Values[t]))];

    private static double LogLikelihood(MeanModel model)
    {
        var (_, all, y) = Dense(model);
        return -0.5 * (all.Cholesky().DeterminantLn + (y * all.Solve(y)));
    }

    private static (Matrix<double> OfMean, Matrix<double> OfObserved, Vector<double> Observed) Dense(MeanModel model)
    {
        Func<double, double>[] legendre = [u => u, u => ((3 * u * u) - 1) / 2, u => ((5 * u * u * u) - (3 * u)) / 2];
        List<(double Variance, Func<int, double> Column)> terms = [(4, _ => 1), (4, t => model.Regressors[0][t])];
        terms.AddRange(
            legendre
                .Take(model.Degree)
                .Select(
                    (polynomial, k) =>
                        (model.ColumnVariance(k), (Func<int, double>)(t => polynomial((2.0 * t / (Length - 1)) - 1)))
                )
        );
        foreach (var (j, shock) in model.Shocks.Index())
        {
            terms.Add((shock.Kind.HasFlag(ShockKind.Step) ? 4 : 0, t => t >= shock.Position ? 1 : 0));
            terms.Add(
                (shock.Kind.HasFlag(ShockKind.Turn) ? model.TurnVarianceOf(j) : 0, t => Math.Max(t - shock.Position, 0))
            );
        }

        var ofMean = Matrix<double>.Build.Dense(Length, Length, (s, t) =>
            terms.Sum(term => term.Variance * term.Column(s) * term.Column(t))
        );
        var noise = Matrix<double>.Build.Dense(Length, Length, (s, t) => model.Wander * (Math.Min(s, t) + 1));
        foreach (var (piece, (start, end)) in model.Noise.Zip(model.Pieces))
        {
            // Each piece has run for long enough before its start, with ordinary weights, to be stationary.
            const int RunIn = 3000;
            var filter = new Inference.Models.Arma.Polynomial(piece.Reflections.Length);
            filter.SetReflections(piece.Reflections, piece.Reflections.Length);
            var response = new double[RunIn + Length];
            for (var t = 0; t < response.Length; t++)
            {
                response[t] =
                    (t == 0 ? 1 : 0)
                    - Enumerable.Range(1, Math.Min(t, filter.Order)).Sum(lag => filter.Terms[lag] * response[t - lag]);
            }

            var paths = Matrix<double>.Build.Dense(Length, RunIn + Length, (t, shock) =>
                t < start || t >= end || shock - RunIn > t
                    ? 0
                    : response[t - shock + RunIn]
                        * Math.Sqrt(
                            piece.Variance / (shock - RunIn < start ? 1 : model.Tails.Weights?[shock - RunIn] ?? 1)
                        )
            );
            noise += paths.TransposeAndMultiply(paths);
        }

        var (seen, gains) = (Observed(model), model.Growth.Gains);
        double Covariance(int s, int t) =>
            ofMean[s, t] + (gains[s] * gains[t] * noise[s, t]) + (s == t && t is >= 5 and < 9 ? 3 : 0);
        return (
            ofMean,
            Matrix<double>.Build.Dense(seen.Length, seen.Length, (i, j) => Covariance(seen[i], seen[j])),
            Vector<double>.Build.Dense(seen.Length, i =>
                model.Values[seen[i]] - (gains[seen[i]] * model.Cycles.Values[seen[i]])
            )
        );
    }
}
