using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Inference.Tests.Changes;

public class OutlierTests
{
    private static readonly SweepSettings s_quick = new()
    {
        Preset = Preset.Paper,
        Kernels = [Kernel.Arma],
        Bases = [6],
        Changes = ChangeMethod.Auto,
        Chains = 1,
        Iterations = 400,
    };

    [Fact]
    public void Spikes_are_found_at_their_samples_under_any_spectrum() => Cases.Check(24, random =>
        {
            double[][] processes =
            [
                [],
                [0.7],
                [-0.9],
                NoisySeries.ThreePieces[0],
            ];
            var clean = NoisySeries.Ar(processes[random.Below(4)], 300 + random.Below(1000), random.Normal);
            var (values, samples) = NoisySeries.WithSpikes(clean, random);
            var found = OutlierSearch.In(values);
            Assert.Equal(samples, found.Select(spike => spike.Sample));
            Assert.All(found, spike => Assert.Equal(clean[spike.Sample], spike.Expected, 4.0));
        });

    [Fact]
    public void The_expected_value_is_the_conditional_mean_of_an_AR1_at_the_ends_too()
    {
        var interpolator = new Interpolator([1, -0.6]);
        double[] series = [1, 2, 3, 5, 8, 13];
        Assert.Equal(0.6 * 2, interpolator.Expected(series, 0), 1e-12);
        Assert.Equal(0.6 * (2 + 5) / 1.36, interpolator.Expected(series, 2), 1e-12);
        Assert.Equal(0.6 * 8, interpolator.Expected(series, 5), 1e-12);
    }

    [Fact]
    public void Two_neighbouring_spikes_and_one_at_each_end_are_found()
    {
        var values = NoisySeries.Ar([0.5], 600, new RandomStream(1).Normal);
        int[] samples = [0, 300, 301, 599];
        Array.ForEach(samples, sample => values[sample] += 25);
        Assert.Equal(samples, OutlierSearch.In(values).Select(spike => spike.Sample));
    }

    [Theory]
    [InlineData("sharp spectrum")]
    [InlineData("step")]
    [InlineData("shock")]
    [InlineData("burst")]
    [InlineData("pulses")]
    [InlineData("counts")]
    [InlineData("sawtooth")]
    [InlineData("flat")]
    public void What_belongs_to_the_signal_is_no_outlier(string kind) => Cases.Check(8, random =>
        {
            var noise = NoisySeries.Ar([0.5], 1000, random.Normal);
            var time = 0;
            double[] values = kind switch
            {
                "sharp spectrum" => NoisySeries.Ar([2.7607, -3.8106, 2.6535, -0.9238], 1000, random.Normal),
                "step" => [.. noise.Select((x, t) => t < 400 ? x : x + 30)],
                "shock" => NoisySeries.Ar([0.9], 1000, () => random.Normal() + (++time == 900 ? 30 : 0)),
                "burst" => [.. noise.Select((x, t) => t is >= 400 and < 425 ? 15 * x : x)],
                "pulses" => [.. noise.Select((x, t) => t % 90 == 7 ? x + 20 : x)],
                "counts" => NoisySeries.Counts(random, 1000, 0.1),
                "sawtooth" => NoisySeries.Sawtooth(random, 1000),
                _ => [.. noise.Select((x, t) => t == 400 ? x : 3)],
            };
            Assert.Empty(OutlierSearch.In(values));
        });

    [Fact]
    public void Heavy_tails_seldom_give_one()
    {
        var series = Enumerable
            .Range(0, 40)
            .Select(seed => NoisySeries.Stationary["t(3) AR(1)"](new RandomStream(seed), 1000));
        Assert.InRange(series.Count(values => OutlierSearch.In(values).Count > 0), 0, 4);
    }

    [Theory]
    [InlineData(20.0)]
    [InlineData(9.97e36)]
    public void A_spike_neither_cuts_the_series_nor_lifts_its_spectrum(double size)
    {
        var clean = NoisySeries.Ar([0.7], 500, new RandomStream(2).Normal);
        double[] spiked = [.. clean];
        spiked[199] = size;
        var result = Sweep.Run(new TimeSeries(spiked), s_quick);

        var outlier = Assert.Single(result.Outliers);
        Assert.Equal((200, size), (outlier.Index, outlier.Value));
        Assert.Equal(ChangeMethod.Gaussian, result.Changes!.Method);
        var ofClean = Sweep.Run(new TimeSeries(clean), s_quick).Averaged.Segments[0];
        var segment = Assert.Single(result.Averaged.Segments);
        Cases.Close(ofClean.LogPsdMean, segment.LogPsdMean, 0.1);
        Assert.Equal(ofClean.Level!.Value, segment.Level!.Value, 0.02);
    }

    [Fact]
    public void Gaussian_changes_take_every_sample_as_real()
    {
        var (values, _) = NoisySeries.WithSpikes(
            NoisySeries.Ar([0.7], 500, new RandomStream(2).Normal),
            new RandomStream(3)
        );
        var result = Sweep.Run(new TimeSeries(values), s_quick with { Changes = ChangeMethod.Gaussian });
        Assert.Empty(result.Outliers);
        Assert.NotEmpty(result.Averaged.ChangePoints);
    }
}
