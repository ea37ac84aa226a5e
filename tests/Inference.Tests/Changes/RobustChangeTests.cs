using MathNet.Numerics.LinearAlgebra;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Partitions;
using SdeCluster.Inference.Partitions.Waveform;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Changes;

public class RobustChangeTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Preset = Preset.Paper,
        Bases = [12],
        Changes = ChangeMethod.Auto,
        Chains = 2,
        Iterations = 200,
    };

    [Fact]
    public void A_steps_Bayes_factor_matches_dense_matrices()
    {
        const int Blocks = 12;
        const double Dimension = 7;
        var random = new RandomStream(1);
        var features = Matrix<double>.Build.Dense(Blocks, 7, (block, _) => random.Normal() + (block < 5 ? 1.5 : 0));
        var similarity = features.TransposeAndMultiply(features);
        var cosines = Matrix<double>
            .Build.Dense(Blocks, Blocks - 1, (block, k) => Math.Cos(Math.PI * (block + 0.5) * (k + 1) / Blocks))
            .NormalizeColumns(2);
        var inCosines = cosines.Transpose() * similarity * cosines;
        double Likelihood(Matrix<double> covariance) =>
            Math.Pow(
                covariance.Determinant() * Math.Pow((covariance.Inverse() * inCosines).Trace(), Blocks - 1),
                -Dimension / 2
            );

        var model = StepModel.For(Blocks);
        double Evidence(Vector<double> step) =>
            model.Backgrounds.Sum(background =>
                background.Prior
                * StepModel.StepVariances.Average(g =>
                    Likelihood(
                        Matrix<double>.Build.DenseOfDiagonalArray(background.Spectrum)
                            + (g * background.Variance * step.OuterProduct(step))
                    )
                )
            );

        var none = Evidence(Vector<double>.Build.Dense(Blocks - 1));
        var expected = model.Places.Select(place =>
            Math.Log(Evidence(StepModel.Step(Blocks, place * Blocks) * cosines) / none)
        );
        Assert.Equal(1, model.Backgrounds.Sum(background => background.Prior), 1e-12);
        Cases.Close(expected, model.LogFactors(similarity, Dimension), 1e-8);
    }

    [Theory]
    [InlineData("t(3) AR(1)")]
    [InlineData("Poisson 0.1")]
    [InlineData("sawtooth")]
    [InlineData("GARCH")]
    [Trait("Category", "Slow")]
    public void Noise_that_is_not_Gaussian_is_recognised_and_not_split(string kind)
    {
        var plans = Enumerable
            .Range(0, 10)
            .Select(seed =>
                Problem
                    .Prepare(
                        new TimeSeries(NoisySeries.Stationary[kind](new RandomStream(seed), 1000)),
                        new SweepSettings()
                    )
                    .Plan
            );
        Assert.InRange(plans.Count(plan => plan.Settled is { Cuts: [] }), 9, 10);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Gaussian_noise_keeps_the_Gaussian_model_whether_or_not_it_changes()
    {
        ChangeMethod MethodFor(int seed)
        {
            var noise = NoisySeries.Ar([0.9, -0.5], 900, new RandomStream(seed).Normal);
            var series = new TimeSeries([.. noise.Select((x, t) => t < 500 ? x : (1 + (seed % 3)) * x)]);
            return Problem.Prepare(series, new SweepSettings()).Plan.Inference.Method;
        }

        Assert.InRange(Enumerable.Range(0, 60).Count(seed => MethodFor(seed) == ChangeMethod.Gaussian), 57, 60);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Three_heavy_tailed_segments_are_found_within_their_intervals()
    {
        var cuts = new List<(ChangePoint Found, int True)>();
        Cases.Check(6, random =>
        {
            var result = Sweep.Run(new TimeSeries(NoisySeries.ThreeSegments(random)), s_quick);
            Assert.Equal(ChangeMethod.Robust, result.Changes!.Method);
            Assert.Contains("heavy tails", result.Changes.Reason, StringComparison.Ordinal);
            Assert.Equal(3, result.Optimal.Segments.Count);
            Assert.Equal(1, result.Optimal.SegmentCountProbability.Sum(), 1e-8);
            Assert.InRange(result.Optimal.ChangeProbability.Sum(), 1.9, 2.5);
            Assert.All(result.Optimal.Segments, segment => Assert.Contains(Misfit.Tails, segment.Check!.Failed));
            cuts.AddRange(result.Optimal.ChangePoints.Zip([1000, 2000]));
        });

        Assert.InRange(Quantiles.Of([.. cuts.Select(cut => (double)Math.Abs(cut.Found.Index - cut.True))], 0.5), 0, 10);
        Assert.InRange(cuts.Count(cut => cut.Found.Lower <= cut.True && cut.True <= cut.Found.Upper), 11, 12);
        Assert.All(cuts, cut => Assert.InRange(cut.Found.Probability, 0.9, 1));
    }

    [Theory]
    [InlineData(60, 1500)]
    [InlineData(65, 1200)]
    [InlineData(90, 400)]
    public void The_drops_of_a_sawtooth_are_no_changes(int period, int length) => Cases.Check(6, random =>
        {
            double[] values =
            [
                .. Enumerable.Range(0, length).Select(t => (2.0 * (t % period) / period) + (0.2 * random.Normal())),
            ];
            Assert.DoesNotContain(
                Problem.Prepare(new TimeSeries(values), new SweepSettings()).Plan.Settled!.Found,
                cut => cut.Probability > 0.9
            );
        });

    [Fact]
    [Trait("Category", "Slow")]
    public void A_waveform_that_turns_round_is_a_change_though_its_spectrum_stays() => Cases.Check(4, random =>
        {
            var rising = NoisySeries.Sawtooth(random, 2400);
            double[] values = [.. rising[..1400], .. rising[1400..].Reverse()];
            var found = Problem.Prepare(new TimeSeries(values), new SweepSettings()).Plan.Settled!.Found;
            Assert.InRange(Assert.Single(found, cut => cut.Probability > 0.8).Position.Quantile(0.5), 1300, 1500);
        });

    [Fact]
    [Trait("Category", "Slow")]
    public void A_long_recording_may_have_more_than_ten_segments_unless_the_limit_is_named()
    {
        var random = new RandomStream(4);
        double[] Piece(int i) => NoisySeries.Ar([0.7 - (0.7 * (i % 3))], 500, () => NoisySeries.Student(random));
        var series = new TimeSeries([.. Enumerable.Range(0, 14).SelectMany(Piece)]);
        var plan = Problem.Prepare(series, new SweepSettings()).Plan;
        Cases.Close(Enumerable.Range(1, 13).Select(i => 500.0 * i), plan.Settled!.Cuts.Select(cut => (double)cut), 40);
        Assert.Equal(28, plan.MaxSegments);
        Assert.InRange(Problem.Prepare(series, new SweepSettings { MaxSegments = 10 }).Plan.Settled!.Cuts.Length, 0, 9);
    }

    [Fact]
    public void The_number_of_segments_matches_an_enumeration_of_the_cuts()
    {
        var somewhere = new CutPosition(1, [1]);
        var partition = new SettledPartition(
            [1, 2],
            [new(0.9, somewhere), new(0.6, somewhere)],
            [new(0.1, somewhere)],
            [1, 2]
        );
        const double None = 0.1 * 0.4 * 0.9;
        const double One = (0.9 * 0.4 * 0.9) + (0.1 * 0.6 * 0.9) + (0.1 * 0.4 * 0.1);
        Cases.Close([None, One, 1 - None - One], partition.SegmentCountProbability(3), 1e-12);
    }

    [Fact]
    public void A_fixed_partition_has_the_evidence_of_its_segments()
    {
        var random = new RandomStream(5);
        var prior = new Partitions.PartitionPrior(length: 46, maxSegments: 4, minSegment: 10).FixedAt([15, 29]);
        var series = random.Normals(prior.Length);
        var model = new Sampling.WhiteNoiseModel(series, true);
        var draws = Sampling.Enumeration.Sample(model, prior, series, random, 4000);
        Assert.All(draws, draw => Assert.Equal([15, 29], draw.Cuts));
        Assert.Equal(
            Enumerable.Range(0, 3).Sum(j => model.LogEvidence(prior.Segment([15, 29], j))),
            new Evidence.PartitionEvidence(model, prior, random).Estimate([draws]).LogEvidence,
            0.05
        );
    }

    [Theory]
    [InlineData(10)]
    [InlineData(30)]
    [InlineData(85)]
    [InlineData(100)]
    [Trait("Category", "Slow")]
    public void A_short_series_gets_an_answer_by_either_method(int length)
    {
        var series = new TimeSeries(new RandomStream(length).Normals(length));
        foreach (var method in new[] { ChangeMethod.Auto, ChangeMethod.Robust })
        {
            var result = Sweep.Run(
                series,
                s_quick with
                {
                    Kernels = [Kernel.Spline, Kernel.Arma],
                    Lines = LineChoice.Auto,
                    Changes = method,
                }
            );
            Assert.Single(result.Averaged.Segments);
            Assert.Equal(Math.Clamp(length / 2, 10, 40), result.Settings.MinSegment);
            Assert.Equal(result.Settings.MinSegment, Json.Read<SweepResult>(Json.Write(result)).Settings.MinSegment);
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Awkward_series_get_a_plan_within_the_limits() => Cases.Check(60, random =>
        {
            var length = 20 + random.Below(700);
            double[] Piece(int n) =>
                random.Below(6) switch
                {
                    0 => new double[n],
                    1 => NoisySeries.Counts(random, n, 0.02),
                    2 => [.. Enumerable.Range(0, n).Select(t => Math.Sin(0.3 * t))],
                    3 => [.. Enumerable.Range(0, n).Select(t => (double)(t % 2))],
                    4 => [.. Enumerable.Range(0, n).Select(t => (double)t)],
                    _ => [.. random.Normals(n).Select(x => Math.Pow(x, 7))],
                };

            var first = random.Below(length);
            var settings = new SweepSettings
            {
                Changes = random.Below(2) == 0 ? ChangeMethod.Auto : ChangeMethod.Robust,
                MinSegment = 10 + random.Below(length / 2),
                MaxSegments = 1 + random.Below(5),
            };
            var plan = Problem.Prepare(new TimeSeries([.. Piece(first), .. Piece(length - first), 0.5]), settings).Plan;
            int[] edges = [0, .. plan.Settled?.Cuts ?? [], length + 1];
            Assert.InRange(edges.Length - 1, 1, settings.SegmentLimit);
            Assert.All(Inference.Models.Extent.Between(plan.Likeliest, length + 1), spectrum =>
                Assert.True(spectrum.Length >= settings.MinSegment)
            );
            Assert.All(plan.Settled?.ChangeProbability(length + 1) ?? [], value => Assert.InRange(value, 0, 1));
        });

    [Fact]
    public void Robust_changes_are_refused_to_a_kernel_that_fits_one_segment()
    {
        var settings = new SweepSettings { Kernels = [Kernel.Se], Changes = ChangeMethod.Robust };
        var error = Assert.Throws<InvalidInputException>(() => SettingsRules.Resolve(settings));
        Assert.Contains("SweepSettings.MaxSegments = 1", error.Message, StringComparison.Ordinal);
        Assert.Equal(ChangeMethod.Robust, SettingsRules.Resolve(settings with { MaxSegments = 1 }).Changes);
    }
}
