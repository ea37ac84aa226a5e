using SdeCluster.Formats.Reading.Arrays;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Tests.Reading;

public class TimeUnitTests
{
    [Theory]
    [InlineData("days since 1900-01-01", "1900-01-02T00:00Z")]
    [InlineData("hours since 2020-03", "2020-03-01T01:00Z")]
    [InlineData("d since 2020-060", "2020-03-01T00:00Z")]
    [InlineData("min since 2020-1-5T6:30:15.5Z", "2020-01-05T06:31:15.5Z")]
    [InlineData("seconds since 1992-10-08 15:15:42 -06:00", "1992-10-08T21:15:43Z")]
    [InlineData("seconds since 1970-01-01 GMT", "1970-01-01T00:00:01Z")]
    public void A_column_and_a_variable_count_from_the_same_moment(string units, string atOne)
    {
        Assert.Equal(IsoTime.Parse(atOne), CfTime.Decode([1], units, calendar: null).Moments[0]);
        Assert.Equal(IsoTime.Parse(atOne), Epoch.Stated($"time ({units})").Moments([1])[0]);
        Assert.Equal(Epoch.Stated(units), Epoch.Stated($"time_{units.Replace(" since ", "_since_")}"));
    }

    [Theory]
    [InlineData("days since 100 cases")]
    [InlineData("days since 1900")]
    [InlineData("days since 2020-2021")]
    [InlineData("days since 2021-02-30")]
    [InlineData("days since 0001-01-01 00:00 +01:00")]
    [InlineData("months since 2020-01-01")]
    public void A_name_without_a_moment_or_a_fixed_unit_states_no_epoch(string name) => Assert.Null(Epoch.Stated(name));

    [Theory]
    [InlineData("common_years since 1-1-1", "year")]
    [InlineData("Weeks Since 1900", "week")]
    [InlineData("msec since 1970-01-01 0:0:0 +530", "second")]
    [InlineData("kyr since 1950-01-01", null)]
    [InlineData("3_hours since 1950-01-01", null)]
    [InlineData("days since 1950-01-01 or so", null)]
    public void A_variable_has_the_looser_spellings_of_the_CF_conventions(string units, string? unit) =>
        Assert.Equal(unit, CfTime.Decode([1, 2], units, calendar: null)?.Unit);

    [Theory]
    [InlineData("250 nsec", 4e6, "second")]
    [InlineData("2 hrs", 0.5, "hour")]
    [InlineData("3 months", 4, "year")]
    [InlineData("2 kyr", 1, null)]
    public void A_stated_interval_gives_the_rate(string interval, double rate, string? unit)
    {
        var series = SampleFile.Read($"# Sampling interval: {interval}\n5\n1\n8\n2\n7\n").Series;

        Assert.Equal(rate, series.Rate, 1e-6);
        Assert.Equal(unit, series.TimeUnit);
    }
}
