using System.Text;
using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

public class JsonTests
{
    private const string TwoSensors =
        """{"a": {"time": [0, 1, 2, 3], "v": [9, 1, 8, 3]}, "b": {"time": [0, 2, 4, 6], "v": [5, 1, 7, 2]}}""";

    [Theory]
    [InlineData(
        """{"units": {"time": "iso8601"}, "hourly": {"time": ["2024-01-01T00:00", "2024-01-01T01:00", "2024-01-01T02:00", "2024-01-01T03:00"], "temp": [5, 1, 7, 2]}}""",
        null,
        "hour"
    )]
    [InlineData(
        """{"count": 4, "observations": [{"date": "2024-01-01", "value": "5"}, {"date": "2024-02-01", "value": "1"}, {"date": "2024-03-01", "value": "7"}, {"date": "2024-04-01", "value": "2"}]}""",
        null,
        "year"
    )]
    [InlineData(
        """[{"page": 1}, [{"date": "2023", "value": 2, "decimal": 0}, {"date": "2022", "value": 7, "decimal": 0}, {"date": "2021", "value": 1, "decimal": 0}, {"date": "2020", "value": 5, "decimal": 0}]]""",
        "value",
        "year"
    )]
    [InlineData(
        """{"chart": {"result": [{"timestamp": [1700000000, 1700000060, 1700000120, 1700000180], "indicators": {"quote": [{"open": [1, 1, 3, 2], "close": [5, 1, 7, 2]}]}}]}}""",
        "close",
        "second"
    )]
    [InlineData(
        """{"Daily": {"2024-01-04": {"4. close": "2"}, "2024-01-03": {"4. close": "7"}, "2024-01-02": {"4. close": "1"}, "2024-01-01": {"4. close": "5"}}}""",
        null,
        "day"
    )]
    [InlineData(
        """{"parameter": {"T2M": {"20240101": 5, "20240102": 1, "20240103": 7, "20240104": 2}}}""",
        null,
        "day"
    )]
    [InlineData(
        """[["date", "y"], ["2024-01-01", 5], ["2024-01-02", 1], ["2024-01-03", 7], ["2024-01-04", 2]]""",
        "y",
        "day"
    )]
    [InlineData(
        """{"list": [{"main": {"temp": 5}, "sea": {"temp": 1}}, {"main": {"temp": 1}}, {"main": {"temp": 7}}, {"main": {"temp": 2}}]}""",
        "main.temp",
        null
    )]
    [InlineData("""{"data": {"y": [5, 1, 7, 2], "note": "NaN, [Infinity]\""}}""", "data.y", null)]
    [InlineData("""{"0": {"0": 5, "1": 1, "2": 7, "3": 2}, "1": {"0": 3, "1": 9, "2": 1, "3": 4}}""", "0", null)]
    [InlineData("[0, 5]\n[1, 1]\n[2, 7]\n[3, 2]\n", null, null)]
    [InlineData("[null, 5, 1, 7, 2, NaN]", null, null)]
    public void The_series_is_found_in_a_document(string json, string? column, string? unit)
    {
        var series = SampleFile.Read(json, new ReadOptions { Column = column }).Series;
        Assert.Equal([5, 1, 7, 2], series.Values);
        Assert.Equal(unit, series.TimeUnit);
    }

    [Fact]
    public void Tables_with_their_own_times_are_kept_apart()
    {
        Assert.Contains("--sheet from 1 (\"a\", 4 rows), 2 (\"b\", 4 rows)", SampleFile.Refusal(TwoSensors));
        Assert.Equal(0.5, SampleFile.Read(TwoSensors, new ReadOptions { Sheet = "b" }).Series.Rate);
        Assert.Equal([5, 1, 7, 2], SampleFile.Read(TwoSensors, new ReadOptions { Column = "b.v" }).Series.Values);
    }

    [Fact]
    public void A_key_that_a_record_lacks_is_missing() =>
        Assert.Equal(
            [5, double.NaN, 7, 2],
            SampleFile.Read("{\"y\": 5}\n{\"event\": \"reset\"}\n{\"y\": 7}\n{\"y\": 2}").Series.Values
        );

    [Fact]
    public void A_stated_fill_value_is_missing() =>
        Assert.Equal(
            [5, double.NaN, 7, 2],
            SampleFile.Read("""{"header": {"fill_value": -999.0}, "y": [5, -999, 7, 2]}""").Series.Values
        );

    [Fact]
    public void Times_of_another_length_are_not_dropped_in_silence() =>
        Fixtures.AssertNote(
            SampleFile.Read("""{"time": [0, 1, 2, 3], "y": [5, 1, 7]}"""),
            "The 4 times beside the 3 values"
        );

    [Fact]
    public void Powershell_s_utf16_is_read() =>
        Assert.Equal(
            [5, 1, 7],
            SampleFile.Read([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("[5, 1, 7]")]).Series.Values
        );

    [Theory]
    [InlineData("[5,\n1,\n7", "line 3 is not valid JSON")]
    [InlineData("[5, -Infinity, 7]", "row 2, column 1: \"-1e999\" is infinite")]
    [InlineData("{\"error\": \"no such station\"}", "no list of numbers")]
    public void A_refusal_names_the_cause(string json, string words) =>
        Assert.Contains(words, SampleFile.Refusal(json));
}
