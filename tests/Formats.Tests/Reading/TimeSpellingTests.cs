using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Four rows for each way of writing times, with the label of the second, which shows the step too.</summary>
public class TimeSpellingTests
{
    [Theory]
    [InlineData("time", "20220301:2210|20220301:2310|20220302:0010|20220302:0110", "2022-03-01T23:10", 1, "hour")]
    [InlineData(
        "t",
        "20220301T235958Z|20220301T235959Z|20220302T000000Z|20220302T000001Z",
        "2022-03-01T23:59:59Z",
        1,
        "second"
    )]
    [InlineData(
        "TIMESTAMP_START,TIMESTAMP_END",
        "200401012300,200401012330|200401012330,200401020000|200401020000,200401020030|200401020030,200401020100",
        "2004-01-01T23:30",
        1 / 30.0,
        "minute"
    )]
    [InlineData("date", "991230|991231|000101|000102", "1999-12-31", 1, "day")]
    [InlineData("date", "2020365|2020366|2021001|2021002", "2020-12-31", 1, "day")]
    [InlineData("day", "2020-365|2020-366|2021-001|2021-002", "2020-12-31", 1, "day")]
    [InlineData("week", "2020-W52|2020-W53|2021-W01|2021-W02", "2020-12-28", 1, "week")]
    [InlineData("year,week", "2014,52|2014,53|2015,1|2015,2", "2014-12-29", 1, "week")]
    [InlineData("Year,Period", "2019,M11|2019,M12|2020,M01|2020,M02", "2019-12", 12, "year")]
    [InlineData("SEAS,YR", "OND,2019|NDJ,2019|DJF,2020|JFM,2020", "2019-12", 12, "year")]
    [InlineData("season", "1998-99|1999-00|2000-01|2001-02", "1999-01", 1, "year")]
    [InlineData("JD", "58000.5|58001.5|58002.5|58003.5", "58001.5", 1, "day")]
    [InlineData("year,quarter", "2019,3|2019,4|2020,1|2020,2", "2019-10", 4, "year")]
    [InlineData("Year,Month", "2019,Nov|2019,Dec|2020,Jan|2020,Feb", "2019-12", 12, "year")]
    [InlineData("day,month,year", "30,12,2019|31,12,2019|1,1,2020|2,1,2020", "2019-12-31", 1, "day")]
    [InlineData("YY,MM,DD,hh", "98,12,31,22|98,12,31,23|99,01,01,00|99,01,01,01", "1998-12-31T23:00", 1, "hour")]
    [InlineData(
        "Year,DOY,HHMM",
        "2020,60,2300|2020,60,2330|2020,60,2400|2020,61,30",
        "2020-02-29T23:30",
        1 / 30.0,
        "minute"
    )]
    [InlineData("Date,Hour", "2020-01-01,23|2020-01-01,24|2020-01-02,1|2020-01-02,2", "2020-01-02T00:00", 1, "hour")]
    [InlineData("Date,Time", "2020-01-01,23:00|2020-01-02,00:00|,01:00|,02:00", "2020-01-02T00:00", 1, "hour")]
    [InlineData(
        "Date,Time",
        "13/01/2020,22:00 - 23:00|13/01/2020,23:00 - 00:00|14/01/2020,00:00 - 01:00|14/01/2020,01:00 - 02:00",
        "2020-01-13T23:00",
        1,
        "hour"
    )]
    [InlineData(
        "period",
        "2020-01-01/2020-01-07|2020-01-08/2020-01-14|2020-01-15/2020-01-21|2020-01-22/2020-01-28",
        "2020-01-08",
        1 / 7.0,
        "day"
    )]
    [InlineData("at", "2020-01-01T00|2020-01-01T01|2020-01-01T02|2020-01-01T03", "2020-01-01T01:00", 1, "hour")]
    [InlineData(
        "at",
        "2020-01-01_10-00-00|2020-01-01_10-00-01|2020-01-01_10-00-02|2020-01-01_10-00-03",
        "2020-01-01T10:00:01",
        1,
        "second"
    )]
    [InlineData(
        "at",
        "Wed Jan  1 00:00:00 UTC 2020|Wed Jan  1 01:00:00 UTC 2020|Wed Jan  1 02:00:00 UTC 2020|Wed Jan  1 03:00:00 UTC 2020",
        "2020-01-01T01:00:00Z",
        1,
        "hour"
    )]
    [InlineData(
        "at",
        "01/Jan/2020:00:00:00 -0500|01/Jan/2020:01:00:00 -0500|01/Jan/2020:02:00:00 -0500|01/Jan/2020:03:00:00 -0500",
        "2020-01-01T01:00:00-05:00",
        1,
        "hour"
    )]
    [InlineData("at", "1/13/2020 11 AM|1/13/2020 12 PM|1/13/2020 1 PM|1/13/2020 2 PM", "2020-01-13T12:00", 1, "hour")]
    [InlineData(
        "at",
        "2023-11-05 00:00 EDT|2023-11-05 01:00 EDT|2023-11-05 01:00 EST|2023-11-05 02:00 EST",
        "2023-11-05T01:00-04:00",
        1,
        "hour"
    )]
    [InlineData(
        "datetime,tz_cd",
        "2023-11-05 00:00,EDT|2023-11-05 01:00,EDT|2023-11-05 01:00,EST|2023-11-05 02:00,EST",
        "2023-11-05T01:00-04:00",
        1,
        "hour"
    )]
    [InlineData(
        "at",
        "2023-03-26 00:00 Europe/Berlin|2023-03-26 01:00 Europe/Berlin|2023-03-26 03:00 Europe/Berlin|2023-03-26 04:00 Europe/Berlin",
        "2023-03-26T01:00:00+01:00",
        1,
        "hour"
    )]
    [InlineData("Date (mm/dd/yyyy)", "01/02/2020|02/02/2020|03/02/2020|04/02/2020", "2020-02-02", 12, "year")]
    [InlineData(
        "ts",
        "1700000000000000000|1700000000001000000|1700000000002000000|1700000000003000000",
        "2023-11-14T22:13:20.001",
        1000,
        "second"
    )]
    [InlineData(
        "time_us",
        "1700000000000000|1700000000000100|1700000000000200|1700000000000300",
        "2023-11-14T22:13:20.0001",
        10000,
        "second"
    )]
    [InlineData("time", "1700000000|1700000010|1700000020|1700000030", "2023-11-14T22:13:30", 0.1, "second")]
    [InlineData("days since 1900-01-01", "0|1|2|3", "1900-01-02", 1, "day")]
    [InlineData("time", "0 days 23:00:00|1 days 00:00:00|1 days 01:00:00|1 days 02:00:00", "24", 1, "hour")]
    [InlineData("time", "23:50:00|24:00:00|24:10:00|24:20:00", "1440", 0.1, "minute")]
    [InlineData("time", "PT59S|PT1M|PT1M1S|PT1M2S", "60", 1, "second")]
    [InlineData("time", "59:59.0|59:59.5|00:00.0|00:00.5", "3599.5", 2, "second")]
    [InlineData("time", "12:58:00|12:59:00|1:00:00|1:01:00", "12:59:00", 1, "minute")]
    [InlineData("time", "11:58 AM|11:59 AM|12:00 PM|12:01 PM", "11:59:00", 1, "minute")]
    [InlineData("Age (ka)", "3|2|1|0", "2", 1, "kyr")]
    [InlineData("Age_kyr_BP", "3|2|1|0", "2", 1, "kyr")]
    [InlineData("Age [Ma]", "3|2|1|0", "2", 1, "Myr")]
    [InlineData("yrBP", "30|20|10|0", "20", 0.1, "year")]
    [InlineData("Days after sowing", "0|7|14|21", "7", 1 / 7.0, "day")]
    [InlineData("age_calBP", "0|10|20|30", "20", 0.1, "year")]
    [InlineData("time (ms)", "65516|65526|0|10", "65526", 0.1, "millisecond")]
    public void A_spelling_is_read_without_options(
        string header,
        string times,
        string second,
        double rate,
        string unit
    ) => Check(header, times, "", second, rate, unit);

    [Theory]
    [InlineData("x", "30122019|31122019|1012020|2012020", "--time-format %d%m%Y", "2019-12-31", 1, "day")]
    [InlineData(
        "x",
        "2020x01x01@10h|2020x01x01@11h|2020x01x01@12h|2020x01x01@13h",
        "--time-format yyyy'x'MM'x'dd@HH'h'",
        "2020-01-01T11:00",
        1,
        "hour"
    )]
    [InlineData("x", "20/01/30|20/01/31|20/02/01|20/02/02", "--time-format yy/mm/dd", "2020-01-31", 1, "day")]
    [InlineData("x", "30.12.|31.12.|01.01.|02.01.", "--time-format %d.%m.", "2001-12-31", 1, "day")]
    [InlineData("x", "00:10|00:12|00:14|00:16", "--time-format mm:ss", "12", 0.5, "second")]
    [InlineData("x", "95958|95959|100000|100001", "--time x --time-format HHmmss", "09:59:59", 1, "second")]
    [InlineData("x", "86400|172800|259200|345600", "--time-format unix --time-unit day", "1970-01-03", 1, "day")]
    [InlineData(
        "time",
        "43831|43831.0416667|43831.0833333|43831.125",
        "--time-format excel",
        "2020-01-01T01:00:00",
        1,
        "hour"
    )]
    [InlineData("x", "2451545|2451546|2451547|2451548", "--time-format jd", "2000-01-02T12:00:00", 1, "day")]
    [InlineData(
        "time",
        "1700000000|1700000010|1700000020|1700000030",
        "--time-format number --time-unit ms",
        "1700000010",
        0.1,
        "millisecond"
    )]
    [InlineData("x", "10|20|30|40", "--time-format age --time-unit year", "30", 0.1, "year")]
    [InlineData("a,b,c", "2020,1,30|2020,1,31|2020,2,1|2020,2,2", "--time a,b,c", "2020-01-31", 1, "day")]
    [InlineData("a,b", "2020,365|2020,366|2021,1|2021,2", "--time a,b", "2020-12-31", 1, "day")]
    [InlineData("secs,nsecs", "5,500000000|5,750000000|6,0|6,250000000", "--time secs,nsecs", "5.75", 4, "second")]
    [InlineData(
        "a,b",
        "2020-01-01,2021-01|2020-01-02,2021-02|2020-01-03,2021-03|2020-01-04,2021-04",
        "--time b",
        "2021-02",
        12,
        "year"
    )]
    [InlineData(
        "at",
        "2020-01-01 00:00|2020-01-01 00:15|2020-01-01 00:30|2020-01-01 00:45",
        "--time-unit h",
        "2020-01-01T00:15",
        4,
        "hour"
    )]
    [InlineData("n", "1|2|3|4", "--rate 50 --time-unit s", null, 50, "second")]
    public void Options_settle_a_spelling(
        string header,
        string times,
        string options,
        string? second,
        double rate,
        string unit
    ) => Check(header, times, options, second, rate, unit);

    [Theory]
    [InlineData("--time-format %Q", "--time-format does not know")]
    [InlineData("--time-format iso8601", "--time-format does not know")]
    [InlineData("--time-format %H:%M", "no column is written as --time-format says")]
    [InlineData("--time-unit fortnight", "--time-unit must be one of")]
    [InlineData("--time-zone Europe/Atlantis", "--time-zone does not know")]
    [InlineData("--time z", "Choose with --time")]
    [InlineData("--resample 0", "--resample must be auto or a positive step")]
    [InlineData("--resample auto --rate 2", "cannot go with --rate")]
    [InlineData("--resample 2s", "Add --time-unit")]
    [InlineData("--resample 1e-300", "more than half of the grid empty")]
    [InlineData("--resample 1e300", "fewer than two values")]
    public void A_wrong_option_is_explained(string options, string message) =>
        Assert.Contains(message, SampleFile.Refusal("t,y\n1,5\n2,11\n3,2\n4,23\n", DataFile.Options(options)));

    [Theory]
    [InlineData("12 kg")]
    [InlineData("1,234.5")]
    [InlineData("-0.25")]
    [InlineData("Run 7 at 10:30")]
    [InlineData("Channel 1")]
    public void Other_cells_do_not_look_like_times(string cell) => Assert.False(IsoTime.LooksLikeTime(cell));

    private static void Check(string header, string times, string options, string? second, double rate, string unit)
    {
        var rows = times.Split('|').Zip([5.5, 11, 2, 23], (time, value) => $"{time},{value}\n");
        var series = SampleFile.Read($"{header},y\n{string.Concat(rows)}", DataFile.Options(options)).Series;
        Assert.Equal([2, 5.5, 11, 23], series.Values.Order());
        Assert.Equal((second, unit), (series.Times?[1], series.TimeUnit));
        Assert.Equal(1, series.Rate / rate, 1e-9);
    }
}
