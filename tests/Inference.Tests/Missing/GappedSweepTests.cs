using SdeCluster.Inference.Models;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Inference.Tests.Missing;

public class GappedSweepTests
{
    private static readonly SweepSettings s_arma = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Arma],
        Bases = [10],
        Chains = 2,
        Iterations = 600,
    };

    [Fact]
    [Trait("Category", "Slow")]
    public void Half_of_white_noise_has_the_band_and_the_level_of_half_as_many_samples()
    {
        var random = new RandomStream(1);
        var values = random.Normals(800);
        var blanked = DenseObserved.Blank(values, t => t % 40 >= 20);
        var settings = s_arma with { MaxSegments = 1 };

        var result = Sweep.Run(new TimeSeries(blanked), settings);

        var gapped = result.Shown.Segments[0];
        var packed = Sweep.Run(new TimeSeries(Array.FindAll(blanked, double.IsFinite)), settings).Shown.Segments[0];
        Assert.Equal(400, result.Series.MissingValues);
        Assert.Equal(1, gapped.LogPsdSd.Average() / packed.LogPsdSd.Average(), 0.15);
        Assert.Equal(packed.LogPsdMean.Average(), gapped.LogPsdMean.Average(), 0.02);
        Assert.Equal(packed.LevelLower!.Value, gapped.LevelLower!.Value, 0.02);
        Assert.Equal(packed.LevelUpper!.Value, gapped.LevelUpper!.Value, 0.02);
    }

    [Theory]
    [InlineData(ChangeMethod.Gaussian)]
    [InlineData(ChangeMethod.Robust)]
    [Trait("Category", "Slow")]
    public void A_change_inside_a_gap_may_be_anywhere_in_it_and_another_gap_is_no_change(ChangeMethod method)
    {
        var random = new RandomStream(2);
        double[] values =
        [
            .. new Autoregression([0.9]).Simulate(800, random),
            .. new Autoregression([-0.5]).Simulate(600, random),
        ];
        var blanked = DenseObserved.Blank(values, t => t is (>= 200 and < 400) or (>= 700 and < 900));

        var result = Sweep.Run(new TimeSeries(blanked), s_arma with { Changes = method });

        var change = Assert.Single(result.Shown.ChangePoints);
        Assert.InRange(change.Lower, 670, 730);
        Assert.InRange(change.Upper, 870, 930);
        Assert.InRange(change.Probability, 0.9, 1);
        Assert.Empty(result.Disputed);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(28)]
    [InlineData(46)]
    [InlineData(94)]
    public void A_gap_that_holds_a_change_gets_no_segment_of_its_own(int seed)
    {
        var random = new RandomStream(seed);
        double[] values =
        [
            .. new Autoregression([0.9]).Simulate(800, random),
            .. new Autoregression([-0.5]).Simulate(600, random),
        ];
        var blanked = DenseObserved.Blank(values, t => t is (>= 200 and < 400) or (>= 700 and < 900));

        var problem = Problem.Prepare(new TimeSeries(blanked), new SweepSettings());

        Assert.InRange(Assert.Single(problem.Plan.Settled!.Cuts), 670, 930);
    }

    [Fact]
    public void The_Whittle_likelihood_says_that_it_filled_the_gaps_and_fills_them_after_the_transforms()
    {
        var skewed = Array.ConvertAll(new RandomStream(3).Normals(300), z => Math.Exp(2 * z));
        var series = new TimeSeries(DenseObserved.Blank(skewed, t => t % 10 == 0));
        var settings = s_arma with { Likelihood = Likelihood.Whittle, Transforms = [Transform.Log], MaxSegments = 1 };

        var result = Sweep.Run(series, settings);

        Assert.Contains(result.Warnings, warning => warning.Contains("the 30 missing values (10%) were drawn"));
        Assert.Equal(Math.Log(4), result.Shown.Segments[0].LogPsdMean.Average(), 0.25);
    }

    [Fact]
    public void A_chain_that_is_restored_continues_as_if_it_had_never_stopped()
    {
        var random = new RandomStream(4);
        double[] values = [.. random.Normals(300).Select((x, t) => Math.Sin(0.7 * t) + (t < 150 ? 0.3 * x : x))];
        var series = new TimeSeries(DenseObserved.Blank(values, _ => random.Uniform() < 0.2));
        var settings = s_arma with { Kernels = [Kernel.Spline, Kernel.Arma], Lines = LineChoice.Auto };
        foreach (var id in Problem.Prepare(series, settings).Settings.Models)
        {
            var unbroken = new ModelSet(Problem.Prepare(series, settings))[id].CreateSampler(1);
            Advance(unbroken);
            var restored = new ModelSet(Problem.Prepare(series, settings))[id].CreateSampler(1, unbroken.Save());

            Advance(unbroken);
            Advance(restored);

            Assert.Equal(unbroken.Save().Parameters, restored.Save().Parameters);
        }

        static void Advance(IChainSampler sampler)
        {
            for (var i = 0; i < 40; i++)
            {
                sampler.Advance();
            }
        }
    }

    [Fact]
    public void Missing_values_do_not_hide_a_flat_stretch()
    {
        double[] values = [.. new double[100], .. new RandomStream(6).Normals(200)];
        var series = new TimeSeries(DenseObserved.Blank(values, t => t % 10 == 5));

        var result = Sweep.Run(series, s_arma with { MaxSegments = 1, Iterations = 100 });

        Assert.Contains(result.Warnings, warning =>
            warning.StartsWith("Samples 1 to 100 are all the same", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Transforms_leave_gaps_missing()
    {
        const double Gap = double.NaN;
        var series = new TimeSeries([1, 3, Gap, 7, 9, Gap, 13]);

        Assert.Equal([2, Gap, Gap, 2, Gap, Gap], Transforms.Apply(series, [Transform.Diff]).Values);
        Assert.Equal(
            [0, 0, Gap, 0, 0, Gap, 0],
            Transforms.Apply(series, [Transform.Detrend]).Values.Select(value => Math.Round(value, 9))
        );
    }

    [Theory]
    [InlineData(2, false, "66 of the series' 99 values are missing")]
    [InlineData(1, true, "[Transform.Diff] leaves 65 of 98 missing")]
    public void More_than_half_missing_is_refused_with_its_cause(int missingInThree, bool differenced, string cause)
    {
        var series = new TimeSeries(DenseObserved.Blank(new RandomStream(5).Normals(99), t => t % 3 < missingInThree));
        var settings = s_arma with { Transforms = differenced ? [Transform.Diff] : [] };

        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Sweep.Run(series, settings)).Message);
    }

    [Fact]
    public void A_series_with_every_other_value_missing_is_refused_since_its_cycles_have_aliases()
    {
        var series = new TimeSeries(DenseObserved.Blank(new RandomStream(5).Normals(99), t => t % 2 == 1));

        Assert.Contains("alias", Assert.Throws<InvalidInputException>(() => Sweep.Run(series, s_arma)).Message);
    }

    [Fact]
    public void A_missing_value_is_null_in_JSON()
    {
        var json = Json.Write(new TimeSeries([1.5, double.NaN, 2]));

        Assert.StartsWith("{\"values\":[1.5,null,2]", json);
        Assert.Equal([1.5, double.NaN, 2], Json.Read<TimeSeries>(json).Values);
    }

    [Fact]
    public void Decimation_keeps_a_gap_and_passes_over_single_missing_values()
    {
        double[] wave = [.. Enumerable.Range(0, 2000).Select(t => Math.Sin(0.05 * t))];

        var kept = Decimation.Apply(DenseObserved.Blank(wave, t => t % 97 == 5 || t is >= 999 and < 1039), 4);

        Assert.Equal(Enumerable.Range(250, 10), Enumerable.Range(0, kept.Length).Where(i => double.IsNaN(kept[i])));
        Assert.All(Enumerable.Range(40, 200), i => Assert.Equal(wave[4 * i], kept[i], 0.01));
    }
}
