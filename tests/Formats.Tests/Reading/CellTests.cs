using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Numbers with something written round them.</summary>
public class CellTests
{
    [Theory]
    [InlineData("$1,200.50|-$3.25|$-7|$ 40", new[] { 1200.5, -3.25, -7, 40 }, "currency")]
    [InlineData("1.200,50 \u20AC|-3,25 \u20AC|7 \u20AC", new[] { 1200.5, -3.25, 7 }, "currency")]
    [InlineData("$ 12|$ -|$ 7", new double[] { 12, 0, 7 }, "as in accounts")]
    [InlineData("USD 12|USD 3|USD 7", new double[] { 12, 3, 7 }, "currency")]
    [InlineData("$4.5|($1,200.00)|$(2)", new[] { 4.5, -1200, -2 }, "brackets are negative")]
    [InlineData("3|(4.5)|1", new[] { 3, -4.5, 1 }, "brackets are negative")]
    [InlineData("-6.14%|0|+1.5 %", new[] { -6.14, 0, 1.5 }, "in \"%\"")]
    [InlineData("12.5 kWh|3 kWh|7 kWh", new[] { 12.5, 3, 7 }, "in \"kWh\"")]
    [InlineData("21.5\u00B0C|-3\u00B0C|7\u00B0C", new[] { 21.5, -3, 7 }, "in \"\u00B0C\"")]
    [InlineData("5m|2m|7m", new double[] { 5, 2, 7 }, "in \"m\"")]
    [InlineData("290 K|271 K|284 K", new double[] { 290, 271, 284 }, "in \"K\"")]
    [InlineData("950 mV|1.1 V|870 mV", new double[] { 950, 1100, 870 }, "brought to \"mV\"")]
    [InlineData("950|1.1K|3M|2.5B", new[] { 950, 1100, 3e6, 2.5e9 }, "multipliers")]
    [InlineData("4.2M|1.1M|3M", new[] { 4.2e6, 1.1e6, 3e6 }, "multipliers")]
    [InlineData("\u00A3900k|\u00A31.5m|\u00A32bn", new[] { 9e5, 1.5e6, 2e9 }, "multipliers")]
    [InlineData("+ 0.5|- 0.25|+ 3", new[] { 0.5, -0.25, 3 }, "Signs stand apart")]
    [InlineData("4.5|2.25-|3", new[] { 4.5, -2.25, 3 }, "Signs stand apart")]
    [InlineData("13.1|12.4 p|: c|9.9 be", new[] { 13.1, 12.4, double.NaN, 9.9 }, "flags of 2 values")]
    public void What_stands_round_a_number_is_read_and_noted(string cells, double[] values, string note)
    {
        foreach (var text in new[] { InTable(cells), "y\n" + cells.Replace('|', '\n') })
        {
            var reading = SampleFile.Read(text);
            Assert.Equal(values, reading.Series.Values);
            Assert.Contains(reading.ShownNotes(), actual => actual.Contains(note, StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("$5|\u20AC4|$7", "\"\u20AC4\" is not a number in the unit or currency of \"$5\"")]
    [InlineData("5 kg|4 lb|7 kg", "\"4 lb\" is not a number in the unit")]
    [InlineData("5%|0.04|7%", "\"0.04\" is not a number in the unit")]
    [InlineData("273K|274|271K", "\"274\" is not a number in the unit")]
    [InlineData("45.1N|3.5S|12N", "\"3.5S\" is not a number in the unit")]
    [InlineData("5|1.5e|7", "\"1.5e\" is not a number")]
    [InlineData("-5|(4)|7", "may not be a minus sign")]
    public void A_column_without_one_unit_is_refused(string cells, string message) =>
        Assert.Contains(message, SampleFile.Refusal(InTable(cells)));

    [Theory]
    [InlineData("t,y,unit\n1,950,mV\n2,1.1,V\n3,870,mV\n")]
    [InlineData("1 950 mV\n2 1.1 V\n3 870 mV\n")]
    public void Units_in_the_next_column_count(string text) =>
        Assert.Equal([950, 1100, 870], SampleFile.Read(text).Series.Values);

    [Fact]
    public void Signs_apart_from_their_numbers_are_no_columns() =>
        Assert.Equal([0.5, -0.25, 3], SampleFile.Read("1 + 0.5\n2 - 0.25\n3 + 3\n").Series.Values);

    [Fact]
    public void Prices_are_not_passed_over_for_the_volume()
    {
        Assert.Contains("2 (\"Close/Last\"), 3 (\"Volume\")", DataFile.Refusal("nasdaq_dollar.csv"));
        Assert.Contains(
            "Left out the currency sign: \"$151.35\" was read as 151.35.",
            DataFile.Read("nasdaq_dollar.csv", "--column 2").ShownNotes()
        );
    }

    [Fact]
    public void A_column_of_numbers_among_text_is_not_passed_over_in_silence()
    {
        var reading = SampleFile.Read(InTable("<1;5|<1;2|<2;9|3;4|<1;7|8;1|<1;3", "lead;flow"));
        Assert.Equal("flow", reading.Column);
        Assert.Contains("passed over: 2 (\"lead\")", Assert.Single(reading.ShownNotes()));
    }

    [Theory]
    [InlineData("7,1;1.477|9,83;1.511|13,0;1.468", null, 1477)]
    [InlineData("7.1;1.477|9.83;1.511|13.0;1.468", null, 1.477)]
    [InlineData("7.1;1,477|9.83;1,511|13.0;1,468", null, 1477)]
    [InlineData("7,1;1.477|9,83;1.511|13,0;1.468", "point", 1.477)]
    public void The_decimal_mark_is_settled_for_the_file(string rows, string? mark, double first)
    {
        var options = new ReadOptions { Column = "b", DecimalMark = mark };
        Assert.Equal(first, SampleFile.Read(InTable(rows, "a;b"), options).Series.Values[0]);
    }

    [Fact]
    public void A_workbooks_errors_are_treated_as_in_text()
    {
        var refusal = DataFile.Refusal("err.xlsx");
        Assert.Contains("line 9, column 2 (\"y\"): \"#DIV/0!\" is not a number", refusal);
        Assert.Contains("--missing-value '#DIV/0!'", refusal);
        var reading = DataFile.Read("err.xlsx", "--missing-value #DIV/0!");
        Assert.Equal((400, 8), (reading.Series.Values.Count, reading.Inside));
    }

    [Fact]
    public void A_workbook_may_count_its_days_from_1904() =>
        Assert.Equal("2020-01-01", DataFile.Read("d1904true.xlsx").Series.Times![0]);

    [Fact]
    public void A_workbooks_elapsed_times_run_past_a_day()
    {
        var series = DataFile.Read("elapsed.xlsx").Series;
        Assert.Equal((400, "minute"), (series.Values.Count, series.TimeUnit));
        Assert.Equal(0.1, series.Rate, 9);
    }

    private static string InTable(string rows, string names = "y") =>
        $"t;{names}\n" + string.Concat(rows.Split('|').Select((row, t) => $"{t};{row}\n"));
}
