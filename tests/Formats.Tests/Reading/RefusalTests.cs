using SdeCluster.Formats.Reading;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Tests.Reading;

public class RefusalTests
{
    [Theory]
    [InlineData(" \n", "the file is empty")]
    [InlineData("# only a remark\n", "no numbers")]
    [InlineData("a,b\nc,d\n", "no numbers")]
    [InlineData("date\n2020-01-01\n2020-01-02\n", "no numbers other than times")]
    [InlineData("year\n1700\n1701\n1702\n", "no numbers other than times")]
    [InlineData("t,y\n0.1,5\n0.5,3\n0.55,9\n2,1\n", "the sampling is uneven")]
    [InlineData("12\0\u0001\u0002", "binary file")]
    [InlineData("1\n-Inf\n3\n", "line 2, column 1: \"-Inf\" is infinite")]
    [InlineData("1\n5\n1e999\n", "line 3, column 1: \"1e999\" is infinite")]
    [InlineData(
        "# remark\nt,y,note\n1,4,\"a\nb\"\n\n2,oops,\n3,1,\n",
        "line 6, column 2 (\"y\"): \"oops\" is not a number"
    )]
    [InlineData("4\n-999\n1\n7\n", "--missing-value -999")]
    [InlineData("12,5\n7,25\n31,1\n9,8\n", "decimal comma")]
    [InlineData("t;y\n1;1.234\n2;987\n3;2.001\n", "thousands separator")]
    [InlineData("t,y\n1,4\n2,1,234\n3,8\n", "line 3 has 3 cells")]
    [InlineData("t,y,note\n1,4,a\n2,1,\"b\n3,8,c\n4,2,d\n", "line 3 opens a quote")]
    [InlineData("d,y\n2020-01,4\n2020-02,1\n2020-02,8\n2020-03,2\n", "2020-02 is repeated")]
    [InlineData("d,y\n2021-02-27,4\n2021-02-28,1\n2021-02-29,8\n", "\"2021-02-29\" is not a valid time")]
    [InlineData("RIFF....WAVEfmt ", "WAV file is damaged")]
    [InlineData("<0.2\n5\n1\n", "line 1, column 1: \"<0.2\" is not a number")]
    [InlineData("1,5,x,4,9\n", "line 1, column 3: \"x\" is not a number")]
    [InlineData("year,y\n2000,4\n2001,1\n2002,8\n2050,2\n", "line 5, column 1 (\"year\"): the sampling is uneven")]
    [InlineData("d,y\n01/02/2020,4\n02/02/2020,1\n03/02/2020,8\n", "--date-order dmy")]
    public void The_message_names_the_cause(string text, string message) =>
        Assert.Contains(message, SampleFile.Refusal(text));

    [Theory]
    [InlineData("", "this is a folder")]
    [InlineData("absent.csv", "no such file")]
    public void A_path_that_is_no_file_is_explained(string name, string message)
    {
        var path = Path.Combine(AppContext.BaseDirectory, name);
        Assert.StartsWith(
            $"{path}: {message}",
            Assert.Throws<InvalidInputException>(() => SeriesReader.Read(path, new ReadOptions())).Shown()
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void The_rate_must_be_positive(double rate) =>
        Assert.Contains("--rate", SampleFile.Refusal("1\n5\n", new ReadOptions { Rate = rate }));
}
