using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>What is said of times that are doubtful, repeated, unsorted or uneven, and that the advice works.</summary>
public class SpacingTests
{
    [Theory]
    [InlineData("days_as_years.csv", "")]
    [InlineData("tess.csv", "--column flux")]
    [InlineData("time_1500.csv", "")]
    public void Numbers_like_years_get_no_unit_unless_they_step_like_years(string file, string options)
    {
        var reading = DataFile.Read(file, options);
        Assert.Null(reading.Series.TimeUnit);
        Assert.Contains(reading.ShownNotes(), note => note.Contains("--time-unit"));
    }

    [Theory]
    [InlineData("tess.csv", "--column flux --time-unit day", 8, "no row for 8 times")]
    [InlineData("compact_gap.csv", "", 12, "no row for 12 times")]
    [InlineData("dwd_gap.txt", "--column TT_TU", 12, "no row for 12 times")]
    [InlineData("ymdh_gap.csv", "", 12, "read as 2022-03-01T00:00")]
    [InlineData("epoch_ms.csv", "", 0, "Unix milliseconds")]
    [InlineData("second_date_col.csv", "", 0, "taken from column 2 (\"date\")")]
    [InlineData("openbci.txt", "--column 2", 0, "starts again after 255")]
    [InlineData("tz_suffix.csv", "", 0, "EST as UTC-05:00")]
    [InlineData("entsoe.csv", "", 0, "each stands for its start")]
    [InlineData("dst_spring.csv", "", 0, "daylight saving")]
    [InlineData("dst_autumn.csv", "", 0, "daylight saving")]
    [InlineData("dst_spring.csv", "--time-zone UTC", 1, "no row for 1 time")]
    [InlineData("age_bp_desc.csv", "", 0, "count back from the present")]
    [InlineData("clock_drift.csv", "", 0, "off an even grid")]
    [InlineData("event_rows.csv", "", 0, "2 rows had no value")]
    [InlineData("second_stamps.csv", "", 0, "10 rows share each time")]
    [InlineData("unsorted.csv", "", 0, "sorted by time")]
    public void A_guess_is_stated(string file, string options, int missing, string note)
    {
        var reading = DataFile.Read(file, options);
        Assert.Equal(missing, reading.Missing);
        Assert.Contains(note, string.Join('\n', reading.ShownNotes()));
    }

    [Theory]
    [InlineData("dst_spring.csv")]
    [InlineData("dst_autumn.csv")]
    public void A_zone_gives_the_series_that_is_guessed_without_it(string file)
    {
        var reading = DataFile.Read(file, "--time-zone Europe/Berlin");
        Assert.Equal(DataFile.Read(file).Series.Values, reading.Series.Values);
        Assert.Empty(reading.ShownNotes());
    }

    [Theory]
    [InlineData("uneven_age.csv", "--column d18O", 0.2, "kyr")]
    [InlineData("uneven_desc.csv", "--column gamma", 2, null)]
    [InlineData("rr.csv", "", 1 / 0.9, "second")]
    public void Uneven_times_are_refused_until_they_are_resampled(
        string file,
        string options,
        double rate,
        string? unit
    )
    {
        Assert.Contains("--resample auto", DataFile.Refusal(file, options));
        var reading = DataFile.Read(file, options + " --resample auto");
        Assert.Equal((0, unit), (reading.Missing, reading.Series.TimeUnit));
        Assert.Equal(rate, reading.Series.Rate, 1e-9);
        Assert.Contains(reading.ShownNotes(), note => note.Contains("can be trusted up to"));
    }

    [Fact]
    public void An_uneven_age_is_preferred_to_an_even_depth()
    {
        var text = Table("depth (cm),age (yr BP),y", 40, i => $"{5 * i},{i * (i + 20)}");
        Assert.Contains("\"age (yr BP)\"): the sampling is uneven", SampleFile.Refusal(text));
        Assert.Equal(0.2, SampleFile.Read(text, DataFile.Options("--time 1 --column y")).Series.Rate);
    }

    [Fact]
    public void A_long_gap_names_the_stretch_that_can_be_read()
    {
        var text = Table("time (s),y", 50, i => $"{(i < 10 ? i : 1_000_000_000_000 + i)}");
        var advice = Regex
            .Match(SampleFile.Refusal(text), "such as (--from [0-9.]+ --to [0-9.]+);")
            .Groups[1]
            .Value.Split(' ');
        var series = SampleFile.Read(text, new ReadOptions { From = advice[1], To = advice[3] }).Series;
        Assert.Equal(Enumerable.Range(10, 40).Select(Value), series.Values);
    }

    [Fact]
    public void A_time_that_starts_again_names_the_end_of_the_first_run()
    {
        var text = Table("time (s),y", 50, i => $"{i % 30 / 100.0}");
        Assert.Contains("--to '#30'", SampleFile.Refusal(text));
        Assert.Equal(Enumerable.Range(0, 30).Select(Value), SampleFile.Read(text, new() { To = "#30" }).Series.Values);
    }

    [Fact]
    public void Replicates_are_averaged_only_on_request()
    {
        const string Text = "date,y\n2020-01-01,4\n2020-01-02,1\n2020-01-02,8\n2020-01-03,2\n";
        Assert.Contains("--resample auto to average", SampleFile.Refusal(Text));
        Assert.Equal([4, 4.5, 2], SampleFile.Read(Text, new() { Resample = "auto" }).Series.Values);
    }

    [Fact]
    public void A_row_that_is_written_twice_counts_once()
    {
        var reading = SampleFile.Read("date,y\n2020-01-01,4\n2020-01-02,1\n2020-01-02,1\n2020-01-03,2\n");
        Assert.Equal([4, 1, 2], reading.Series.Values);
        Assert.Contains("Left out 1 row", Assert.Single(reading.ShownNotes()));
    }

    [Fact]
    public void A_gap_among_shared_stamps_stays_a_gap()
    {
        var text = Table("time,y", 195, i => $"10:00:{((i + 5) / 10) + (i < 95 ? 0 : 2):00}");
        var reading = SampleFile.Read(text);
        Assert.Equal((10, 20, 215), (reading.Series.Rate, reading.Missing, reading.Series.Values.Count));
        Assert.Equal("10:00:00.5", reading.Series.Times![0]);
    }

    [Fact]
    public void A_column_with_a_value_in_every_sixth_row_is_a_slower_series()
    {
        var rows = Enumerable.Range(0, 180).Select(i => $"{10 * i},{(i % 6 == 0 ? $"{Value(i)}" : "NA")}\n");
        var series = SampleFile.Read("time (min),y\n" + string.Concat(rows)).Series;
        Assert.Equal((30, 1 / 60.0), (series.Values.Count, series.Rate));
    }

    [Fact]
    public void Times_that_contradict_a_stated_rate_win_with_a_note()
    {
        var reading = SampleFile.Read("# Sample rate: 100 Hz\n" + Table("time (s),y", 30, i => $"{i / 50.0}"));
        Assert.Equal(50, reading.Series.Rate);
        Assert.Contains(reading.ShownNotes(), note => note.Contains("states a rate of 100 per second"));
    }

    [Theory]
    [InlineData("Age (yr BP)", "30|20|10|0", "20.0", "10.0")]
    [InlineData("time (mm:ss)", "00:58|00:59|01:00|01:01", "00:59", "01:00")]
    [InlineData("time (s)", "0|30|60|90", "0.5min", "1min")]
    [InlineData(
        "at",
        "2020-01-01T00:00+09:00|2020-01-01T01:00+09:00|2020-01-01T02:00+09:00|2020-01-01T03:00+09:00",
        "2020-01-01T01:00",
        "2020-01-01T02:00"
    )]
    public void A_stretch_is_given_in_the_file_s_own_times(string name, string times, string from, string to)
    {
        var text = Table($"{name},y", 4, i => times.Split('|')[i]);
        Assert.Equal([Value(1), Value(2)], SampleFile.Read(text, new() { From = from, To = to }).Series.Values);
    }

    private static double Value(int row) => (row * row * 37 % 101) + 0.5;

    private static string Table(string header, int rows, Func<int, string> time) =>
        header + "\n" + string.Concat(Enumerable.Range(0, rows).Select(row => $"{time(row)},{Value(row)}\n"));
}
