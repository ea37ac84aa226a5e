using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

public class TimeAxisTests
{
    private static readonly double[] Values = [5, 11, 2, 23, 8, 1];

    [Theory]
    [InlineData("year", "1700|1701|1702|1703|1704|1705", 1, "year", "1700")]
    [InlineData("sample", "1|2|3|4|5|6", 1, null, "1")]
    [InlineData("Time (s)", "0|0.004|0.008|0.012|0.016|0.02", 250, "second", "0")]
    [InlineData("time", "1949|1949.083|1949.167|1949.25|1949.333|1949.417", 12, "year", "1949")]
    [InlineData("month", "1949-10|1949-11|1949-12|1950-01|1950-02|1950-03", 12, "year", "1949-10")]
    [InlineData("year,month", "1949,10|1949,11|1949,12|1950,1|1950,2|1950,3", 12, "year", "1949-10")]
    [InlineData("date", "2020-03-31|2020-06-30|2020-09-30|2020-12-31|2021-03-31|2021-06-30", 4, "year", "2020-03-31")]
    [InlineData("date", "20200227|20200228|20200229|20200301|20200302|20200303", 1, "day", "2020-02-27")]
    [InlineData("date", "2024-01-04|2024-01-05|2024-01-08|2024-01-09|2024-01-10|2024-01-11", 1, "weekday", "2024-01-04")]
    [InlineData("date,time", "2024-01-04,9:00|2024-01-04,9:30|2024-01-04,10:00|2024-01-04,10:30|2024-01-04,11:00|2024-01-04,11:30", 1 / 30.0, "minute", "2024-01-04T09:00")]
    [InlineData("at", "2024-03-31T00:00+01:00|2024-03-31T01:00+01:00|2024-03-31T03:00+02:00|2024-03-31T02:00Z|2024-03-31 03:00:00 UTC|2024-03-31T04:00Z", 1, "hour", "2024-03-31T00:00+01:00")]
    public void Times_give_the_rate_in_either_order(string header, string times, double rate, string? unit, string firstLabel)
    {
        var rows = times.Split('|').Zip(Values, (time, value) => $"{time},{value}\n").ToList();
        foreach (var reversed in new[] { false, true })
        {
            var reading = SampleFile.Read($"{header},y\n" + string.Concat(reversed ? Enumerable.Reverse(rows) : rows));
            Assert.Equal(Values, reading.Series.Values);
            Assert.Equal(rate, reading.Series.Rate, 12);
            Assert.Equal(unit, reading.Series.TimeUnit);
            Assert.Equal(firstLabel, reading.Series.Times![0]);
            Assert.Equal(reversed, reading.Notes.Any(note => note.Contains("reversed", StringComparison.Ordinal)));
        }
    }

    [Fact]
    public void The_description_says_what_was_read() => Assert.Equal(
        "3 values from column 2 (\"spots\") of series.csv, 1700 to 1702, 1 per year",
        SampleFile.Read("year,spots\n1700,5\n1701,11\n1702,3\n").Description);

    [Fact]
    public void A_different_rate_overrides_and_drops_the_unit()
    {
        var series = SampleFile.Read("month,y\n1949-01,5\n1949-02,11\n1949-03,3\n", new ReadOptions { Rate = 1 }).Series;
        Assert.Equal(1, series.Rate);
        Assert.Null(series.TimeUnit);
        Assert.Equal(["1949-01", "1949-02", "1949-03"], series.Times!);
    }

    [Fact]
    public void Unread_dates_pass_with_a_rate_and_a_note()
    {
        var reading = SampleFile.Read("date,y\n01/02/2020,5\n02/02/2020,9\n03/02/2020,1\n", new ReadOptions { Rate = 1 });
        Assert.Equal([5, 9, 1], reading.Series.Values);
        Assert.Contains("were not read", Assert.Single(reading.Notes));
    }
}
