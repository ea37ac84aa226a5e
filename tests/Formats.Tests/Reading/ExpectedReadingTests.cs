using System.Globalization;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>The figures of Data/expected.tsv. What its notes say is tested beside each kind of file.</summary>
public class ExpectedReadingTests
{
    public static TheoryData<string> Files => [.. Rows().Where(row => row[3] != "").Select(row => row[1])];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_sample_file_gives_its_listed_series(string file)
    {
        var row = Rows().Single(row => row[1] == file);
        var series = DataFile.Read(file, row[2]).Series;

        Assert.Equal(Number(row[3]), series.Values.Count);
        var precision = file.EndsWith(".edf", StringComparison.Ordinal) ? 0.01 : 1e-6;
        Assert.Equal(Number(row[4]), series.Values[0], precision);
        Assert.Equal(Number(row[5]), series.Values[^1], precision);
        if (row[6].Split('/') is [var rate, var unit])
        {
            // Steps of under an hour are counted in minutes, as the release does and as users' --band and --rate assume.
            var (perUnit, name) =
                unit == "hour" && Number(rate) > 1 ? (Number(rate) / 60, "minute") : (Number(rate), unit);
            Assert.Equal(name == "s" ? "second" : name, series.TimeUnit);
            Assert.Equal(1, series.Rate / perUnit, 1e-3);
        }
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<string[]> Rows() =>
        File.ReadLines(DataFile.PathOf("expected.tsv")).Skip(1).Select(line => line.Split('\t'));
}

/// <summary>Reads the small files in Data, with options as the command line has them.</summary>
internal static class DataFile
{
    public static string PathOf(string file) => Repository.PathOf($"tests/Formats.Tests/Reading/Data/{file}");

    /// <summary>The file's first series.</summary>
    public static SeriesReading Read(string file, string arguments = "")
    {
        var options = Options(arguments);
        string[] columns = options.Column is null ? [] : [options.Column];
        return SeriesReader.ReadEach(PathOf(file), columns, options, skipped =>
            throw new InvalidInputException(skipped.Error)
        )[0];
    }

    public static string Refusal(string file, string arguments = "") =>
        Assert.Throws<InvalidInputException>(() => Read(file, arguments)).Shown();

    public static ReadOptions Options(string arguments)
    {
        var given = arguments
            .Split([' ', '='], StringSplitOptions.RemoveEmptyEntries)
            .Chunk(2)
            .ToLookup(pair => pair[0], pair => pair[1]);
        string One(string name) => given[name].SingleOrDefault();
        return new ReadOptions
        {
            Column = One("--column"),
            Group = One("--group"),
            HeaderLine = One("--header-line") is { } line ? int.Parse(line, CultureInfo.InvariantCulture) : null,
            MissingValues = [.. given["--missing-value"]],
            Rate = One("--rate") is { } rate ? double.Parse(rate, CultureInfo.InvariantCulture) : null,
            Time = One("--time")?.Split(',') ?? [],
            TimeFormat = One("--time-format"),
            TimeUnit = One("--time-unit"),
            TimeZone = One("--time-zone"),
            Resample = One("--resample"),
            IgnoreTimes = One("--ignore-times") is not null,
        };
    }
}
