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
    [InlineData(
        "date",
        "2024-01-04|2024-01-05|2024-01-08|2024-01-09|2024-01-10|2024-01-11",
        1,
        "weekday",
        "2024-01-04"
    )]
    [InlineData(
        "date,time",
        "2024-01-04,9:00|2024-01-04,9:30|2024-01-04,10:00|2024-01-04,10:30|2024-01-04,11:00|2024-01-04,11:30",
        1 / 30.0,
        "minute",
        "2024-01-04T09:00"
    )]
    [InlineData(
        "at",
        "2024-03-31T00:00+01:00|2024-03-31T01:00+01:00|2024-03-31T03:00+02:00|2024-03-31T02:00Z|2024-03-31 03:00:00 UTC|2024-03-31T04:00Z",
        1,
        "hour",
        "2024-03-31T00:00+01:00"
    )]
    [InlineData("date", "29.01.2020|30.01.2020|31.01.2020|01.02.2020|02.02.2020|03.02.2020", 1, "day", "2020-01-29")]
    [InlineData("date", "1/29/20|1/30/20|1/31/20|2/1/20|2/2/20|2/3/20", 1, "day", "2020-01-29")]
    [InlineData("date", "10/1/1949|11/1/1949|12/1/1949|1/1/1950|2/1/1950|3/1/1950", 12, "year", "1949-10-01")]
    [InlineData("date", "Oct-99|Nov-99|Dec-99|Jan-00|Feb-00|Mar-00", 12, "year", "1999-10")]
    [InlineData(
        "date",
        "1 May 2020|8 May 2020|15 May 2020|22 May 2020|29 May 2020|5 June 2020",
        1 / 7.0,
        "day",
        "2020-05-01"
    )]
    [InlineData("quarter", "2020Q1|2020Q2|2020Q3|2020Q4|2021Q1|2021Q2", 4, "year", "2020-01")]
    [InlineData(
        "at",
        "1/31/2020 10:00 AM|1/31/2020 11:00 AM|1/31/2020 12:00 PM|1/31/2020 1:00 PM|1/31/2020 2:00 PM|1/31/2020 3:00 PM",
        1,
        "hour",
        "2020-01-31T10:00"
    )]
    [InlineData(
        "at",
        "2024-01-04 21:00|2024-01-04 22:00|2024-01-04 23:00|2024-01-05 00:00|2024-01-05 01:00|2024-01-05 02:00",
        1,
        "hour",
        "2024-01-04T21:00"
    )]
    [InlineData(
        "at",
        "2024-01-04 09:00:00|2024-01-04 09:00:01|2024-01-04 09:00:02|2024-01-04 09:00:03|2024-01-04 09:00:04|2024-01-04 09:00:05",
        1,
        "second",
        "2024-01-04T09:00:00"
    )]
    [InlineData("clock", "23:59:58|23:59:59|00:00:00|00:00:01|00:00:02|00:00:03", 1, "second", "23:59:58")]
    [InlineData("time (s)", "0|1.04|1.97|3.02|3.95|5.01", 1, "second", "0")]
    [InlineData("Date", "43831|43832|43833|43834|43835|43836", 1, "day", "2020-01-01")]
    [InlineData(
        "year,month,day,hour",
        "2020,1,1,21|2020,1,1,22|2020,1,1,23|2020,1,2,0|2020,1,2,1|2020,1,2,2",
        1,
        "hour",
        "2020-01-01T21:00"
    )]
    public void Times_give_the_rate_in_either_order(
        string header,
        string times,
        double rate,
        string? unit,
        string firstLabel
    )
    {
        var rows = times.Split('|').Zip(Values, (time, value) => $"{time},{value}\n").ToList();
        foreach (var reversed in new[] { false, true })
        {
            var reading = SampleFile.Read($"{header},y\n" + string.Concat(reversed ? Enumerable.Reverse(rows) : rows));
            Assert.Equal(Values, reading.Series.Values);
            Assert.Equal(rate, reading.Series.Rate, 12);
            Assert.Equal(unit, reading.Series.TimeUnit);
            Assert.Equal(firstLabel, reading.Series.Times![0]);
            Assert.Equal(
                reversed,
                reading.ShownNotes().Any(note => note.Contains("reversed", StringComparison.Ordinal))
            );
        }
    }

    [Theory]
    [InlineData("2000|2001|2003|2004|2005|2006", "2002")]
    [InlineData("2020-11|2020-12|2021-02|2021-03|2021-04|2021-05", "2021-01")]
    [InlineData("2024-01-11|2024-01-12|2024-01-16|2024-01-17|2024-01-18|2024-01-19", "2024-01-15")]
    public void An_absent_time_is_a_missing_value(string times, string absent)
    {
        var reading = SampleFile.Read(
            "date,y\n" + string.Concat(times.Split('|').Zip(Values, (time, value) => $"{time},{value}\n"))
        );
        Assert.Equal(Values, reading.Series.Values.Where((_, t) => t != 2));
        Assert.Equal((absent, 1), (reading.Series.Times![2], reading.Missing));
    }

    [Theory]
    [InlineData("dmy", "2020-02-01", "day")]
    [InlineData("mdy", "2020-01-02", "year")]
    public void The_order_of_day_and_month_can_be_given(string order, string first, string unit)
    {
        var series = SampleFile
            .Read("d,y\n01/02/2020,4\n02/02/2020,1\n03/02/2020,8\n", new() { DateOrder = order })
            .Series;
        Assert.Equal((first, unit), (series.Times![0], series.TimeUnit));
    }

    [Theory]
    [InlineData("time", true)]
    [InlineData("time (s)", false)]
    public void Times_that_may_be_day_numbers_get_a_note_unless_their_unit_is_named(string name, bool noted)
    {
        var reading = SampleFile.Read($"{name},y\n43831,4\n43831.5,1\n43832,8\n43832.5,2\n");
        Assert.Equal(
            (2, noted),
            (
                reading.Series.Rate,
                reading.ShownNotes().Any(note => note.Contains("day numbers", StringComparison.Ordinal))
            )
        );
    }

    [Fact]
    public void A_table_of_years_by_months_is_one_series()
    {
        var series = SampleFile
            .Read(
                "Title\nYear,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Mean\n2001,3,1,4,1,5,9,2,6,5,3,5,8,4.3\n2002,9,7"
                    + string.Concat(Enumerable.Repeat(",***", 11))
            )
            .Series;
        Assert.Equal([3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7], series.Values);
        Assert.Equal((12, "2002-02"), (series.Rate, series.Times![^1]));
    }

    [Fact]
    public void The_description_says_what_was_read() =>
        Assert.Equal(
            "3 values from column 2 (\"spots\") of series.csv, 1700 to 1702, 1 per year",
            SampleFile.Read("year,spots\n1700,5\n1701,11\n1702,3\n").Description
        );

    [Fact]
    public void A_different_rate_overrides_and_drops_the_unit()
    {
        var series = SampleFile
            .Read("month,y\n1949-01,5\n1949-02,11\n1949-03,3\n", new ReadOptions { Rate = 1 })
            .Series;
        Assert.Equal(1, series.Rate);
        Assert.Null(series.TimeUnit);
        Assert.Equal(["1949-01", "1949-02", "1949-03"], series.Times!);
    }

    [Fact]
    public void Unread_dates_pass_with_a_rate_and_a_note()
    {
        var reading = SampleFile.Read(
            "date,y\n01/05 10:00,5\n01/05 11:00,9\n01/05 12:00,1\n",
            new ReadOptions { Rate = 1 }
        );
        Assert.Equal([5, 9, 1], reading.Series.Values);
        Assert.Contains("were not read", Assert.Single(reading.ShownNotes()));
    }
}
