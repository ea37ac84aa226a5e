using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Models.GaussianProcesses;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Summaries;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.GaussianProcesses;

public class GaussianProcessTests
{
    private static readonly Kernel[] s_kernels =
    [
        Kernel.Se,
        Kernel.Matern32,
        Kernel.Matern52,
        Kernel.Sigmoid,
        Kernel.SeSigmoid,
    ];

    [Fact]
    [Trait("Category", "Kernel")]
    public void Covariances_match_their_formulas() => Cases.Check(40, random =>
        {
            var (kernel, knots) = (s_kernels[random.Below(5)], new KnotGrid(10 + random.Below(600)));
            var terms = CovarianceKernel.TermsOf(kernel, knots);
            var theta = DrawTheta(kernel, random);
            var matrix = new double[knots.Count * knots.Stride];
            terms[0].Add(theta, matrix);
            terms.ElementAtOrDefault(1)?.Add(theta.AsSpan(2), matrix);

            var pairs = Enumerable
                .Range(0, 200)
                .Select(_ => (I: random.Below(knots.Count), J: random.Below(knots.Count)))
                .ToList();
            var scale = Formula(kernel, theta, 0.5, 0.5);
            Cases.Close(
                pairs.Select(at => Formula(kernel, theta, at.I * knots.Spacing, at.J * knots.Spacing) / scale),
                pairs.Select(at => matrix[(at.J * knots.Stride) + at.I] / scale),
                1e-11
            );
        });

    /// <summary>Importance sampling from the prior, with dense matrices and its own likelihood, shares no code with the sampler.</summary>
    [Theory]
    [InlineData(Kernel.Matern32)]
    [InlineData(Kernel.SeSigmoid)]
    [Trait("Category", "Slow")]
    public void Posterior_and_evidence_match_brute_force(Kernel kernel)
    {
        const int N = 21,
            Half = N / 2,
            Thetas = 6000,
            CurvesEach = 60;
        var raw = Repository.ReferenceSeries("short-61")[..N];
        double mean = raw.Average(),
            variance = raw.Average(x => (x - mean) * (x - mean));
        double[] power =
        [
            .. Enumerable
                .Range(1, Half)
                .Select(j =>
                    Math.Pow(
                        raw.Select(
                                (x, t) =>
                                    System.Numerics.Complex.FromPolarCoordinates(x - mean, 2 * Math.PI * j * t / N)
                            )
                            .Aggregate((a, b) => a + b)
                            .Magnitude,
                        2
                    )
                    / N
                    / variance
                ),
        ];
        var random = new RandomStream(5);
        double total = 0;
        double[] first = new double[Half + 1],
            second = new double[Half + 1];
        for (var i = 0; i < Thetas; i++)
        {
            var theta = DrawTheta(kernel, random);
            var root = Matrix<double>
                .Build.Dense(Half + 1, Half + 1, (a, b) =>
                    Formula(kernel, theta, (double)a / N, (double)b / N) * (a == b ? 1 + 1e-9 : 1)
                )
                .Cholesky()
                .Factor;
            for (var draw = 0; draw < CurvesEach; draw++)
            {
                // α is proposed around the level that fits this curve, since its prior is far too wide to sample from.
                var curve = root * Vector<double>.Build.Dense(random.Normals(Half + 1));
                double z = random.Normal(),
                    alpha = Math.Log(power.Select((p, j) => p * Math.Exp(-curve[j + 1])).Average()) + (0.5 * z);
                var logLikelihood =
                    -power.Select((p, j) => alpha + curve[j + 1] + (p * Math.Exp(-alpha - curve[j + 1]))).Sum()
                    - (0.5 * N * Math.Log(2 * Math.PI))
                    - (0.5 * Math.Log(N));
                var weight = double.MaxNumber(
                    0,
                    Math.Exp(logLikelihood - (alpha * alpha / 200) + (0.5 * z * z)) * 0.5 / 10
                );
                total += weight;
                for (var j = 0; j <= Half && weight > 0; j++)
                {
                    var g = alpha + curve[j] + Math.Log(variance);
                    (first[j], second[j]) = (first[j] + (weight * g), second[j] + (weight * g * g));
                }
            }
        }

        var result = Sweep.Run(
            new(raw),
            new()
            {
                Preset = Preset.Paper,
                Kernels = [kernel],
                MinSegment = 10,
                MaxSegments = 1,
                Taper = 0,
                Iterations = 40_000,
                KeptDraws = 10_000,
            }
        );

        var segment = result.Optimal.Segments[0];
        double[] sd = [.. first.Zip(second, (sum, squares) => Math.Sqrt((squares / total) - Math.Pow(sum / total, 2)))];
        Assert.Equal(Math.Log(total / Thetas / CurvesEach), result.Models[0].LogEvidence, 0.1);
        Cases.Close(first.Zip(sd, (sum, s) => sum / total / s), segment.LogPsdMean.Zip(sd, (g, s) => g / s), 0.15);
        Cases.Close(sd.Select(_ => 1.0), segment.LogPsdSd.Zip(sd, (ours, theirs) => ours / theirs), 0.1);
    }

    [Theory]
    [InlineData(Kernel.Se)]
    [InlineData(Kernel.Matern32)]
    [InlineData(Kernel.Sigmoid)]
    [Trait("Category", "Slow")]
    public void The_low_rank_form_matches_the_dense_one(Kernel kernel)
    {
        var problem = Problem.Prepare(
            new(Repository.ReferenceSeries("ar4-499")[..300]),
            new()
            {
                Preset = Preset.Paper,
                Kernels = [kernel],
                Iterations = 6000,
                BurnIn = 500,
                Chains = 1,
            }
        );
        (double Evidence, CurveBand Band) Fit(int? knots)
        {
            var model = new GaussianProcessModel(new ModelSet(problem), problem.Settings.Models[0], knots);
            var chain = new Chain(model.CreateSampler(0), Schedule.Of(problem.Settings, problem.Settings.ChainLength));
            var draws = new List<Draw>();
            while (!chain.Finished)
            {
                chain.Advance(1000);
                draws.AddRange(chain.TakeBatch()?.Draws ?? []);
            }

            return (
                model.EstimateEvidence([draws]).LogEvidence,
                CurveBand.AtFourierFrequencies([.. draws.Select(draw => new CurveDraw(model, draw, 0))], 300)
            );
        }

        var (dense, lowRank) = (Fit(151), Fit(null));

        Assert.Equal(64, new KnotGrid(300).Count);
        Assert.Equal(dense.Evidence, lowRank.Evidence, 0.3);
        Cases.Close(
            dense.Band.Mean.Zip(dense.Band.Sd, (g, sd) => g / sd),
            lowRank.Band.Mean.Zip(dense.Band.Sd, (g, sd) => g / sd),
            0.3
        );
        Assert.Equal(1, lowRank.Band.Sd.Average() / dense.Band.Sd.Average(), 0.06);
    }

    [Fact]
    public void The_walk_is_tuned_to_its_target_in_burn_in_and_then_left_alone()
    {
        var problem = Problem.Prepare(
            new(Repository.ReferenceSeries("ar2-500")),
            new()
            {
                Preset = Preset.Paper,
                Kernels = [Kernel.Matern52],
                Iterations = 10_000,
            }
        );
        var sampler = new ModelSet(problem)[problem.Settings.Models[0]].CreateSampler(0);
        SamplerState After(int iterations)
        {
            while (sampler.Iteration < iterations)
            {
                sampler.Advance();
            }

            return sampler.Save();
        }

        SamplerState tuned = After(5000),
            last = After(10_000);

        var accepted = (2 * (int)Move.Hyperparameters) + 1;
        Assert.Equal(tuned.Tuning[..2], last.Tuning[..2]);
        Assert.Equal(0.234, (last.Moves[accepted] - tuned.Moves[accepted]) / 5000.0, 0.04);
    }

    [Fact]
    public void Beside_a_segmented_spline_the_result_says_that_they_fit_one_segment() =>
        Assert.Contains(
            Sweep
                .Run(
                    new(Repository.ReferenceSeries("regimes-190")),
                    new()
                    {
                        Preset = Preset.Paper,
                        Kernels = [Kernel.Spline, Kernel.Se],
                        Bases = [8],
                        Iterations = 400,
                    }
                )
                .Warnings,
            warning => warning.Contains("(se) fit one segment")
        );

    private static double[] DrawTheta(Kernel kernel, RandomStream random)
    {
        (double Median, double Sd)[] stationary = [(2, 1.25), (0.08, 1.25)],
            sigmoid = [(4, 1.25), (2, 1.5), (20, 1.5)];
        return
        [
            .. (
                kernel switch
                {
                    Kernel.Sigmoid => sigmoid,
                    Kernel.SeSigmoid => [.. stationary, .. sigmoid],
                    _ => stationary,
                }
            ).Select(prior => Math.Log(prior.Median) + (prior.Sd * random.Normal())),
        ];
    }

    private static double Formula(Kernel kernel, double[] theta, double x, double y)
    {
        double variance = Math.Exp(2 * theta[0]),
            r = Math.Abs(x - y) / Math.Exp(theta[1]);
        double Inner(double a, double b) => 2 * (Math.Exp(2 * theta[1]) + (Math.Exp(2 * theta[2]) * a * b));
        return kernel switch
        {
            Kernel.Se => variance * Math.Exp(-r * r / 2),
            Kernel.Matern32 => variance * (1 + (Math.Sqrt(3) * r)) * Math.Exp(-Math.Sqrt(3) * r),
            Kernel.Matern52 => variance * (1 + (Math.Sqrt(5) * r) + (5 * r * r / 3)) * Math.Exp(-Math.Sqrt(5) * r),
            Kernel.Sigmoid => variance
                * 2
                / Math.PI
                * Math.Asin(Inner(x, y) / Math.Sqrt((1 + Inner(x, x)) * (1 + Inner(y, y)))),
            _ => Formula(Kernel.Se, theta, x, y) + Formula(Kernel.Sigmoid, theta[2..], x, y),
        };
    }
}
