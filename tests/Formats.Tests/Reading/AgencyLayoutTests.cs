namespace SdeCluster.Formats.Tests.Reading;

public class AgencyLayoutTests
{
    [Theory]
    [InlineData("Quarter", "Q")]
    [InlineData("Period", "Q0")]
    [InlineData("Qtr", "Qtr ")]
    public void Quarters_may_be_codes_beside_the_year(string name, string mark)
    {
        var rows = Enumerable.Range(0, 12).Select(i => $"{1990 + (i / 4)},{mark}{1 + (i % 4)},{Value(i)}\n");

        var series = SampleFile.Read($"Year,{name},GDP\n{string.Concat(rows)}").Series;

        Assert.Equal((4, "year", "1992-10"), (series.Rate, series.TimeUnit, series.Times![^1]));
    }

    [Fact]
    public void Rows_with_several_labels_are_named_by_the_one_that_differs()
    {
        var years = Enumerable.Range(0, 50);
        string Row(string country, int shift) =>
            $"{country},GDP,{string.Join(',', years.Select(i => Value(i + shift)))}\n";
        var text =
            $"Country,Indicator,{string.Join(',', years.Select(i => 1960 + i))}\n{Row("North", 0)}{Row("South", 1)}";

        var series = SampleFile.Read(text, new() { Column = "South" }).Series;

        Assert.Equal(years.Select(i => (double)Value(i + 1)), series.Values);
    }

    [Fact]
    public void A_start_time_above_the_samples_is_pointed_out()
    {
        var text = $"1614556800\n{string.Join('\n', Enumerable.Range(0, 40).Select(Value))}";

        Assert.Contains(SampleFile.Read(text).ShownNotes(), note =>
            note.Contains("1614556800") && note.Contains("--from")
        );
        Assert.Equal(Value(0), SampleFile.Read(text, new() { From = "2" }).Series.Values[0]);
    }

    private static int Value(int i) => 10 + (i * 7 % 11);
}
