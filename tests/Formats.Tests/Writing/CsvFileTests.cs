using SdeCluster.Formats.Writing;

namespace SdeCluster.Formats.Tests.Writing;

public class CsvFileTests
{
    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("-2.5", "-2.5")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    [InlineData("a;=b", "\"a;=b\"")]
    [InlineData(-0.25, "-0.25")]
    [InlineData(null, "")]
    public void Text_stays_text(object? value, string expected) => Assert.Equal(expected, CsvFile.Cell(value));

    [Fact]
    public void A_failed_write_leaves_the_old_file_whole()
    {
        using var folder = new TemporaryFolder();
        var path = folder.Write("table.csv", "old");

        Assert.Throws<IOException>(() =>
            CsvFile.Write(
                path,
                "new",
                Enumerable.Range(0, 2).Select(i => i == 0 ? new object[] { 1 } : throw new IOException())
            )
        );

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }
}
