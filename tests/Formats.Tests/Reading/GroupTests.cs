using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

public class GroupTests
{
    [Fact]
    public void A_long_table_is_refused_with_its_likely_column() =>
        Assert.Contains(
            "--group station for a series each, or --group station=A for one",
            DataFile.Refusal("long.csv")
        );

    [Fact]
    public void Each_group_is_a_series_named_for_it()
    {
        var readings = SeriesReader.ReadEach(
            DataFile.PathOf("long.csv"),
            [],
            new ReadOptions { Group = "station" },
            skipped => Assert.Fail(skipped.Error)
        );
        Assert.Equal(
            [("A", 96, 14.22), ("B", 96, 15.22)],
            readings.Select(reading => (reading.Series.Name, reading.Series.Values.Count, reading.Series.Values[0]))
        );
    }

    [Theory]
    [InlineData("date,site,y", "{0},{1},{2}", "A|B", "site=A")]
    [InlineData("site,date,y", "{1},{0},{2}", "101|102|103", "site=101")]
    [InlineData("country,date,y", "\"{1}\",{0},{2}", "Korea, Rep.|Japan", "'country=Korea, Rep.'")]
    [InlineData("date,site,what,y", "{0},{1},{2}", "A,min|A,max|B,min|B,max", "site=A,what=min")]
    [InlineData(",date,site,y", "{3},{0},{1},{2}", "A|B", "site=A")]
    public void The_advice_gives_one_group_whichever_way_the_rows_are_sorted(
        string header,
        string row,
        string groups,
        string advice
    )
    {
        var cells = groups.Split('|').SelectMany(_ => Enumerable.Range(10, 20), (group, day) => (group, day)).ToList();
        foreach (var order in new[] { cells, [.. cells.OrderBy(cell => cell.day)] })
        {
            var rows = order.Select(
                (cell, i) =>
                    string.Format(
                        null,
                        row,
                        $"2024-01-{cell.day}",
                        cell.group,
                        (cell.day * cell.day % 17) + (cell.group == cells[0].group ? 0 : 3),
                        i
                    )
            );
            var text = string.Join('\n', rows.Prepend(header));
            Assert.Contains($"--group {advice} for one", SampleFile.Refusal(text));

            var series = SampleFile.Read(text, new ReadOptions { Group = advice.Trim('\'') }).Series;
            Assert.Equal(Enumerable.Range(10, 20).Select(day => day * day % 17.0), series.Values);
            Assert.Equal((1, "day"), (series.Rate, series.TimeUnit));
        }
    }

    [Theory]
    [InlineData("station", "2 groups: \"A\", \"B\". Choose one, as with --group station=A")]
    [InlineData("station=C", "has no \"C\". Give --group one of \"A\", \"B\"")]
    [InlineData("place", "there is no column \"place\"")]
    public void A_wrong_choice_of_one_group_is_explained(string group, string message) =>
        Assert.Contains(
            message,
            SampleFile.Refusal(File.ReadAllText(DataFile.PathOf("long.csv")), new() { Group = group })
        );

    [Fact]
    public void A_column_of_flags_makes_no_long_table() =>
        Assert.Equal(
            [5, 9, 2, 7],
            SampleFile.Read("year,y,flag\n2001,5,A\n2002,9,B\n2003,2,A\n2004,7,B\n").Series.Values
        );
}
