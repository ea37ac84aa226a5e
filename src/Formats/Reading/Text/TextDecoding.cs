using System.Text;
using System.Text.Unicode;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>Turns bytes into text, and refuses those that are not text.</summary>
internal static class TextDecoding
{
    private const char DosEndOfFile = '\x1A';

    public static string Decode(byte[] bytes, List<string> notes)
    {
        if (BinaryFormat(bytes) is { } format)
        {
            throw new InvalidInputException($"this is {format}, and only text is read. Save the series as CSV, or as one number a line.");
        }

        using var reader = new StreamReader(new MemoryStream(bytes), Guess(bytes), detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd().TrimEnd(DosEndOfFile);
        if (text.Any(c => c < ' ' && !char.IsWhiteSpace(c)))
        {
            throw new InvalidInputException("this is a binary file, and only text is read. Save the series as CSV, or as one number a line.");
        }

        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InvalidInputException("the file is empty. Give a CSV file, or one with a number on each line.");
        }

        if (reader.CurrentEncoding.CodePage == Encoding.Latin1.CodePage)
        {
            notes.Add("The file is not UTF-8 and was read as Latin-1, which may change letters in names but no numbers.");
        }

        return text;
    }

    private static string? BinaryFormat(byte[] bytes) => bytes switch
    {
        [0x1F, 0x8B, ..] => "a gzip archive",
        [(byte)'P', (byte)'K', 3, 4, ..] => "an Excel workbook or a zip archive",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
        [(byte)'R', (byte)'I', (byte)'F', (byte)'F', _, _, _, _, (byte)'W', (byte)'A', (byte)'V', (byte)'E', ..] => "a WAV recording",
        [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', ..] => "a NumPy array",
        _ => null,
    };

    /// <summary>The encoding to use if there is no byte order mark.</summary>
    private static Encoding Guess(byte[] bytes) => bytes switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
    };
}
