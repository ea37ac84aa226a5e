using System.Text;
using SdeCluster.Formats.Reading;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Tests.Reading;

/// <summary>Reads given content through a real, temporary file.</summary>
internal static class SampleFile
{
    public static SeriesReading Read(string text, ReadOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    public static SeriesReading Read(byte[] bytes, ReadOptions? options = null)
    {
        var folder = Directory.CreateTempSubdirectory("sde-reading-");
        try
        {
            var path = Path.Combine(folder.FullName, "series.csv");
            File.WriteAllBytes(path, bytes);
            return SeriesReader.Read(path, options ?? new ReadOptions());
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static string Refusal(string text, ReadOptions? options = null) =>
        Assert.Throws<InvalidInputException>(() => Read(text, options)).Shown();
}
