using SdeCluster.Formats.Figures;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Sampling;
using SdeCluster.Inference;
using Stored = SdeCluster.Inference.Results.Json;

namespace SdeCluster.Formats.Tests.Reading;

public class SampleTimeTests
{
    [Fact]
    public void Reading_leaves_uneven_times_as_they_are_and_oldest_first()
    {
        var text = "time (s),y\n9.5,NA\n7.25,5\n4,1\n3.5,8\n0.1,2\n"u8.ToArray();
        var options = new ReadOptions
        {
            Resample = "1",
            From = "2",
            Decimate = 2,
        };

        var observed = SeriesFile.Open(text, options).Source.Extract(options, []);

        Assert.Equal([2, 8, 1, 5], observed.Values);
        Assert.Equal([0.1, 3.5, 4, 7.25], observed.Times);
        Assert.Equal(("second", "7.25", 1), (observed.Axis.Unit, observed.Label(3), observed.Trimmed));
    }

    [Theory]
    [InlineData("dst_autumn.csv", "")]
    [InlineData("dst_spring.csv", "--time-zone Europe/Berlin")]
    [InlineData("compact_gap.csv", "")]
    [InlineData("epoch_ms.csv", "")]
    [InlineData("second_stamps.csv", "")]
    [InlineData("year_mon.csv", "")]
    [InlineData("isoweek.csv", "--resample 1month")]
    [InlineData("age_bp_desc.csv", "")]
    [InlineData("rr.csv", "--resample auto")]
    public void A_series_that_was_stored_has_the_times_that_it_was_read_with(string file, string arguments)
    {
        var read = DataFile.Read(file, arguments).Series;
        var stored = Stored.Read<TimeSeries>(Stored.Write(read));
        var samples = Enumerable.Range(0, read.Values.Count);

        Assert.Equal(read.Times, stored.Times);
        Assert.Equal(TimeLabels.TimesOf(read.Times), TimeLabels.TimesOf(stored.Times), (one, other) =>
            one.IsSameAs(other)
        );
        Assert.Equal(new TimeScale(read).Of(samples), new TimeScale(stored).Of(samples));
    }

    [Fact]
    public void A_bound_includes_the_computed_time_that_is_labelled_so()
    {
        // Times without a unit are divided by the stated rate, and (0.4 - 0.1) / 0.1 is just over 3.
        var rows = Enumerable.Range(1, 9).Select(t => $"0.{t},{Math.Sin(t * t)}\n");
        var text = $"# Sample rate: 1 Hz\ntime,y\n{string.Concat(rows)}";

        Assert.Equal(["1", "2", "3"], SampleFile.Read(text, new() { From = "1s", To = "3s" }).Series.Times);
    }

    [Theory]
    [InlineData("1|2|3|4|5", "2.0|3.0|4.0|5.0|6.0")]
    [InlineData("10:01|10:02|10:03|10:04|10:05", "10:02:00|10:03:00|10:04:00|10:05:00|10:06:00")]
    [InlineData(
        "2020-01-01T01:00Z|2020-01-01T02:00Z|2020-01-01T03:00Z|2020-01-01T04:00Z|2020-01-01T05:00Z",
        "2020-01-01T03:00+01:00|2020-01-01T04:00+01:00|2020-01-01T05:00+01:00|2020-01-01T06:00+01:00|2020-01-01T07:00+01:00"
    )]
    public void Channels_line_up_by_their_times_however_those_are_spelt(string early, string late)
    {
        var aligned = ChannelAlignment.Align([Read(early), Read(late)]);

        Assert.Equal([5, 1, 8, 2, 7, double.NaN], aligned[0].Series.Values);
        Assert.Equal([double.NaN, 5, 1, 8, 2, 7], aligned[1].Series.Values);
    }

    private static SeriesReading Read(string times) =>
        SampleFile.Read(
            "time,y\n" + string.Concat(times.Split('|').Zip("51827", (time, value) => $"{time},{value}\n"))
        );
}
