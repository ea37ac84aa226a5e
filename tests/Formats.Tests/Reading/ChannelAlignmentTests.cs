using System.Text;
using SdeCluster.Formats.Reading;
using SdeCluster.Formats.Sampling;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Tests.Reading;

public class ChannelAlignmentTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Channels_that_start_late_or_end_early_keep_their_rows(bool hasTimes)
    {
        double[] First(int t) => [t < 3 ? double.NaN : Math.Sin(t * t), t >= 27 ? double.NaN : Math.Cos(t * t)];
        var rows = Enumerable
            .Range(0, 30)
            .Select(t =>
                $"{(hasTimes ? $"{new DateOnly(2020, 1, 1).AddDays(t):O}," : "")}{string.Join(',', First(t))}\n"
            );
        var content = $"{(hasTimes ? "date," : "")}a,b\n{string.Concat(rows)}";

        var aligned = ChannelAlignment.Align([Read(content, "a"), Read(content, "b")]);

        Assert.All(aligned.Index(), entry =>
        {
            Assert.Equal(Enumerable.Range(0, 30).Select(t => First(t)[entry.Index]), entry.Item.Series.Values);
            Assert.Equal(hasTimes ? "2020-01-30" : null, entry.Item.Series.Times?[^1]);
            Assert.Contains(
                entry.Index == 0 ? "3 before and 0 after" : "0 before and 3 after",
                entry.Item.ShownNotes()[^1]
            );
        });
    }

    [Fact]
    public void Channels_on_other_grids_are_refused()
    {
        string From(double start) =>
            $"time,a\n{string.Concat(Enumerable.Range(0, 30).Select(t => $"{start + t},{Math.Sin(t * t)}\n"))}";

        var refusal = Assert.Throws<InvalidInputException>(() =>
            ChannelAlignment.Align([Read(From(0.25), "a"), Read(From(0.5), "a")])
        );

        Assert.Contains("--ignore-times", refusal.Shown());
    }

    private static SeriesReading Read(string content, string column) =>
        SeriesReader.Read("leads.csv", Encoding.UTF8.GetBytes(content), new() { Column = column });
}
