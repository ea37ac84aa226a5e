using SdeCluster.Formats.Reading;
using SdeCluster.Inference;
using SdeCluster.Inference.Numerics;
using SdeCluster.Inference.Preparing;

namespace SdeCluster.Formats.Tests.Reading;

public class ResamplingTests
{
    private static readonly double[] Periods = [100, 41, 23];

    [Theory]
    [InlineData("smooth")]
    [InlineData("stages")]
    [InlineData("random")]
    public void Waves_below_the_trusted_frequency_come_through(string growth)
    {
        var times = Growing(growth, 600);
        var trusted = Read(times, Math.Sin).TrustedFrequency!.Value;
        double Wave(double time) => 1000 + Math.Sin(2 * Math.PI * trusted * time);
        var grid = ResamplingGrid.Over(times, 5);
        var values = Resampling.Apply(times, Array.ConvertAll(times, Wave), grid).Values;

        Assert.InRange(trusted, 1 / 23.0, 0.5 / grid.Step);
        var errors = values.Select((value, cell) => value - Wave(grid.Time(cell)));
        Assert.InRange(Math.Sqrt(2 * errors.Where(double.IsFinite).Average(error => error * error)), 0, 0.1);
    }

    [Theory]
    [InlineData("auto", 1)]
    [InlineData("20", 0.25)]
    public void The_noise_does_not_follow_the_density_of_the_samples(string step, double variance)
    {
        var random = new RandomStream(1);
        var values = Read(Growing("stages", 20_000), _ => random.Normal(), step).Values;
        var dense = values.Take(values.Count / 5).Average(value => value * value);
        var sparse = values.TakeLast(values.Count / 5).Average(value => value * value);
        Assert.InRange(dense / variance, 0.8, 1.25);
        Assert.InRange(sparse / variance, 0.8, 1.25);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0)]
    public void Growing_steps_give_the_cycles_and_no_change_point(double noise)
    {
        var random = new RandomStream(2);
        double Cycles(double time) => Periods.Sum(period => Math.Sin((2 * Math.PI * time / period) + period));
        var series = Read(Growing("stages", 500), time => Cycles(time) + (noise * random.Normal()));

        var segment = Assert.Single(Sweep.Run(series, new()).Optimal.Segments);
        Assert.All(Periods, period =>
            Assert.Contains(segment.Peaks, peak => Math.Abs((peak.Frequency * period) - 1) < 0.02)
        );
    }

    [Fact]
    public void Nights_of_a_telescope_give_a_value_each_and_cloudy_ones_stay_missing()
    {
        var nights = Enumerable.Range(0, 99).Where(night => night % 4 != 3);
        double[] times =
        [
            .. nights.SelectMany(night => Enumerable.Range(0, 12).Select(i => night + 0.47 + (0.005 * i))),
        ];
        var series = Read(times, Math.Floor);
        Assert.Equal((1, 99), (series.Rate, series.Values.Count));
        Assert.All(series.Values.Index(), night =>
            Assert.Equal(night.Index % 4 == 3 ? double.NaN : night.Index, night.Item, 0.02)
        );
    }

    [Fact]
    public void A_step_of_months_follows_the_calendar()
    {
        var days = Enumerable.Range(0, 731).Select(day => new DateOnly(2020, 1, 1).AddDays(day));
        var text = "date,y\n" + string.Concat(days.Select(day => $"{day:O},{day.Year + (day.DayOfYear / 366.0)}\n"));
        var series = SampleFile.Read(text, new() { Resample = "1month" }).Series;
        Assert.Equal((12, "year", 24), (series.Rate, series.TimeUnit, series.Values.Count));
        Assert.Equal(("2020-01", "2021-12"), (series.Times![0], series.Times[^1]));
        Assert.Equal(2020 + (6.5 / 12), series.Values[6], 0.005);
    }

    [Fact]
    public void Even_times_are_left_as_they_are()
    {
        var series = DataFile.Read("compact_gap.csv", "--resample auto").Series;
        Assert.Equal(DataFile.Read("compact_gap.csv").Series.Values, series.Values);
        Assert.Null(series.TrustedFrequency);
    }

    /// <summary>Times whose steps grow from 1 to 5.</summary>
    private static double[] Growing(string growth, int count)
    {
        var random = new Random(3);
        var times = new double[count];
        for (var i = 1; i < count; i++)
        {
            var smooth = 1 + (4.0 * i / count);
            var step = growth switch
            {
                "smooth" => smooth,
                "stages" => 1 + (5 * i / count),
                _ => smooth * (0.6 + (0.8 * random.NextDouble())),
            };
            times[i] = times[i - 1] + step;
        }

        return times;
    }

    private static TimeSeries Read(double[] times, Func<double, double> value, string step = "auto") =>
        SampleFile
            .Read(
                "time,y\n" + string.Concat(times.Select(time => $"{time},{value(time)}\n")),
                new ReadOptions { Resample = step }
            )
            .Series;
}
