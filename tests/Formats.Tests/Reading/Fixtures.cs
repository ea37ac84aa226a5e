using SdeCluster.Formats.Reading;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>The files that Data/formats/make.py wrote with other tools, and the series that it put in them.</summary>
internal static class Fixtures
{
    public static readonly double[] Y =
    [
        .. Enumerable.Range(0, 48).Select(t => ((((7 * t * t) + (3 * t)) % 31) - 12) / 4.0),
    ];
    public static readonly double[] Z = [.. Enumerable.Range(0, 48).Select(t => ((5 * t * t) + t) % 23 / 2.0)];

    public static byte[] Bytes(string file) => File.ReadAllBytes(DataFile.PathOf($"formats/{file}"));

    public static SeriesReading Read(string file, ReadOptions options = null) =>
        SeriesReader.Read(file, Bytes(file), options ?? new ReadOptions());

    public static string Refusal(string file, ReadOptions options = null) => Refusal(Bytes(file), options);

    public static string Refusal(byte[] bytes, ReadOptions options = null) =>
        Assert
            .Throws<InvalidInputException>(() => SeriesReader.Read("file", bytes, options ?? new ReadOptions()))
            .Shown();

    public static void AssertNote(SeriesReading reading, string words) =>
        Assert.Contains(words, string.Join('\n', reading.ShownNotes()));
}
