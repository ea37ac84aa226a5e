using SdeCluster.Formats.Reading;

namespace SdeCluster.Formats.Tests.Reading;

public class ColumnTests
{
    private const string Weather = "year, Rain ,wind\n2001,5,7\n2002,9,1\n2003,2,4\n";

    [Theory]
    [InlineData("2")]
    [InlineData(" rAIN ")]
    public void A_column_is_chosen_by_name_or_number(string column)
    {
        var reading = SampleFile.Read(Weather, new ReadOptions { Column = column });
        Assert.Equal([5, 9, 2], reading.Series.Values);
        Assert.Equal("Rain", reading.Column);
    }

    [Theory]
    [InlineData(null, "could be the series: 2 (\"Rain\"), 3 (\"wind\")")]
    [InlineData("year", "holds times or an index")]
    [InlineData("snow", "there is no column \"snow\"")]
    [InlineData("4", "there is no column \"4\"")]
    public void A_wrong_or_absent_choice_is_explained(string? column, string message) =>
        Assert.Contains(message, SampleFile.Refusal(Weather, new ReadOptions { Column = column }));

    [Fact]
    public void A_header_that_does_not_fit_names_nothing()
    {
        const string Text = "year,a,b\n2001,5,7,1\n2002,9,1,8\n2003,2,4,2\n";
        Assert.Contains("3 names for 4 columns", SampleFile.Refusal(Text, new ReadOptions { Column = "a" }));
        Assert.Equal([7, 1, 4], SampleFile.Read(Text, new ReadOptions { Column = "3" }).Series.Values);
    }

    [Fact]
    public void Missing_ends_are_trimmed_with_their_times()
    {
        var reading = SampleFile.Read(
            "year,y\n2000,NA\n2001,-1.0\n2002,5\n2003,9\n2004,2\n2005,\n",
            new ReadOptions { MissingValues = ["-1"] }
        );
        Assert.Equal([5, 9, 2], reading.Series.Values);
        Assert.Equal(["2002", "2003", "2004"], reading.Series.Times!);
        Assert.Equal(3, reading.Missing);
        Assert.Equal(
            "Trimmed 3 missing values: 2 from the top of the file and 1 from the bottom.",
            Assert.Single(reading.ShownNotes())
        );
    }

    [Fact]
    public void A_sentinel_can_be_declared_to_be_data() =>
        Assert.Equal(
            [4, -999, 1, 7],
            SampleFile.Read("4\n-999\n1\n7\n", new ReadOptions { MissingValues = ["NaN"] }).Series.Values
        );
}
