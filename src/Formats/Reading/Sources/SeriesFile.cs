using SdeCluster.Formats.Reading.Binary;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Formats.Reading.Text;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Sources;

/// <summary>A file opened by its content, whatever its name.</summary>
/// <param name="Format">What it turned out to be.</param>
/// <param name="Source">Its series.</param>
/// <param name="Notes">What the user should know about all of them.</param>
internal sealed record SeriesFile(string Format, ISeriesSource Source, IReadOnlyList<string> Notes)
{
    public static SeriesFile Open(byte[] content, ReadOptions options)
    {
        Limits.CheckBytes(content.Length);
        var notes = new List<string>();
        var packed = content is [0x1F, 0x8B, ..];
        var bytes = packed ? Decode("gzip", () => Gzip.Unpack(content)) : content;
        (string Format, ISeriesSource Source) opened = bytes switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => (
                "Excel",
                TableSource.Of(
                    Decode("Excel", () => Workbook.Read(bytes, options, notes)),
                    Separator.Tab,
                    options,
                    notes
                )
            ),
            [(byte)'R', _, _, _, _, _, _, _, (byte)'W', (byte)'A', (byte)'V', (byte)'E', ..] => (
                "WAV",
                Decode("WAV", () => WaveFile.Read(bytes, notes))
            ),
            [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..] => (
                "NumPy",
                Decode("NumPy", () => NumpyFile.Read(bytes, notes))
            ),
            _ => ("text", TextFile.Open(bytes, options, notes)),
        };
        if (options.Sheet is not null && opened.Format != "Excel")
        {
            notes.Add("--sheet was not used, as this is no workbook.");
        }

        return new(packed ? $"{opened.Format} in gzip" : opened.Format, opened.Source, notes);
    }

    // Decoders answer damaged bytes with exceptions of every type.
    private static T Decode<T>(string format, Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception error) when (error is not InvalidInputException)
        {
            throw new InvalidInputException(
                $"this {format} file is damaged or locked ({error.Message.ReplaceLineEndings(" ").TrimEnd('.')}). Save or copy it again.",
                error
            );
        }
    }
}
