using System.Text;

namespace SdeCluster.Formats.Tests.Reading;

public class TextShapeTests
{
    private static readonly double[] Expected = [1.5, -2.25, 30, 0.4];

    [Theory]
    [InlineData("1.5\n-2.25\n30\n0.4", "series.csv")]
    [InlineData("1.5\r-2.25\r3e1\r.4\r", "series.csv")]
    [InlineData("1.5\r\r\n\u22122.25\r\r\n3.0D+01\r\r\n.4\r\r\n", "series.csv")]
    [InlineData("# remark\nsea level\r\n1.5 # first\r\n% remark\r\n-2.25\r\n30\r\n0.4\r\n\r\n", "sea level")]
    [InlineData("1,5\n-2,25\n30\n0,4\n", "series.csv")]
    [InlineData("1.5,\n-2.25,\n30,\n0.4,\n", "series.csv")]
    [InlineData("t,y\n1,1.5\n2,-2.25\n\n3,30\n4,0.4\n,\n", "y")]
    [InlineData("t;y\n0,1;1,5\n0,2;-2,25\n0,3;30\n0,4;0,4", "y")]
    [InlineData("t\ty\n1\t1,5\n2\t-2,25\n3\t30\n4\t0,4", "y")]
    [InlineData("  t    y\n  1  1,5\n  2 -2,25\n  3   30\n  4  0,4", "y")]
    [InlineData("\"\",\"a, \"\"b\"\" c\"\n\"1\",\"1,5\"\n\"2\",\"-2,25\"\n\"3\",30\n\"4\",\"0,4\"", "a, \"b\" c")]
    [InlineData("\"x\"\n\"1\" 1.5\n\"2\" -2.25\n\"3\" 30\n\"4\" 0.4", "x")]
    [InlineData(",0\n0,1.5\n1,-2.25\n2,30\n3,0.4", "0")]
    [InlineData("Title\nGain,10\ntime,y\n(s),(mV)\n1,1.5\n2,-2.25\n3,30\n4,0.4\nTotal,29.65", "y")]
    [InlineData("site,y\nA,1.5\n\"two\nlines\",-2.25\nC,30\nD,0.4", "y")]
    [InlineData("date,T\n2020-01-01,1.5\n2020-01-02,-2.25\n2020-01-03,30\n2020-01-04,0.4", "T")]
    [InlineData("1.5,-2.25,30,0.4\n", "series.csv")]
    [InlineData("level;1,5;-2,25;30;0,4\n", "level")]
    [InlineData("sep=|\nt|y\n1|1.5\n2|-2.25\n3|30\n4|0.4", "y")]
    [InlineData("Logger 7\n2020-01-01 09:00\n1000\ntime,y\n1,1.5\n2,-2.25\n3,30\n4,0.4", "y")]
    [InlineData("t,y\n-,-\n1,1.5\n2,-2.25\n3,30\n4,0.4", "y")]
    [InlineData("time,y\ns,mmHg\n1,1.5\n2,-2.25\n3,30\n4,0.4", "y")]
    [InlineData("# Run 7\n# time y\n1 1.5\n2 -2.25\n3 30\n4 0.4", "y")]
    [InlineData("Date,Monday\nstep,y\n1,1.5\n2,-2.25\n3,30\n4,0.4\nChannel 12,4", "y")]
    [InlineData("1.5 A\n-2.25 C\n30 A\n0.4 C", "series.csv")]
    [InlineData("t,y,plot\n1,1.5,3a\n2,-2.25,7a\n3,30,2a\n4,0.4,3a", "y")]
    public void Every_shape_gives_the_same_numbers(string text, string name)
    {
        var series = SampleFile.Read(text).Series;
        Assert.Equal(Expected, series.Values);
        Assert.Equal(name, series.Name);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("utf-8", false)]
    public void Encodings_are_recognised(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        var series = SampleFile
            .Read([.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("H\u00F6he\n1.5\n-2.25\n30\n0.4\n")])
            .Series;
        Assert.Equal(Expected, series.Values);
        Assert.Equal("H\u00F6he", series.Name);
    }

    [Theory]
    [InlineData("1,07\n2,12\n3,05\n", null, new double[] { 7, 12, 5 }, null)]
    [InlineData("level\n12,5\n7,2\n31,1\n", null, new[] { 12.5, 7.2, 31.1 }, "decimal marks")]
    [InlineData("12,5\n7,2\n31,1\n", "1", new double[] { 12, 7, 31 }, "two columns")]
    [InlineData("0\n0.5\n-0.2\n", null, new[] { 0, 0.5, -0.2 }, "pandas")]
    [InlineData("start,7.5\n1,5\n2,9\n3,2\n", null, new double[] { 5, 9, 2 }, "--header-line 0")]
    [InlineData("time,400\n1,5\n2,9\n3,2\n", null, new double[] { 5, 9, 2 }, null)]
    public void Only_a_doubtful_reading_has_a_note(string text, string? column, double[] values, string? note)
    {
        var reading = SampleFile.Read(text, new() { Column = column });
        Assert.Equal(values, reading.Series.Values);
        Assert.Equal(note is null ? 0 : 1, reading.ShownNotes().Length);
        Assert.All(reading.ShownNotes(), actual => Assert.Contains(note, actual));
    }

    [Theory]
    [InlineData("t,y\n1,\"1,234\"\n2,987\n3,\"2,001\"\n", 2001)]
    [InlineData("t,y\n1,\"1,234\"\n2,987\n3,\"2,001.5\"\n", 2001.5)]
    [InlineData("t;y\n1;1.234\n2;987\n3;2.001,5\n", 2001.5)]
    [InlineData("t;y\n1;1 234\n2;987\n3;2\u00A0001,5\n", 2001.5)]
    [InlineData("t;y\n1;1'234\n2;987\n3;2'001'000\n", 2001000)]
    public void Thousands_separators_are_dropped(string text, double last) =>
        Assert.Equal([1234, 987, last], SampleFile.Read(text).Series.Values);

    [Fact]
    public void A_long_file_keeps_every_digit()
    {
        var random = new Random(1);
        var values = Enumerable.Range(0, 20_000).Select(_ => random.NextDouble() - 0.5).ToArray();
        var text =
            "Title\n"
            + string.Concat(
                values.Select((value, i) => FormattableString.Invariant($"{i / 256.0:F3},\"{value:R}\"\n"))
            );
        var series = SampleFile.Read(text).Series;
        Assert.Equal(values, series.Values);
        Assert.Equal(256, series.Rate);
    }
}
