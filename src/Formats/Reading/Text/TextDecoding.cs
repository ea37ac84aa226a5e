using System.Text;
using System.Text.Unicode;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>Turns bytes into text, and refuses those that are not text.</summary>
internal static class TextDecoding
{
    private const char DosEndOfFile = '\x1A';

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string Decode(byte[] bytes, List<string> notes)
    {
        using var reader = new StreamReader(
            new MemoryStream(bytes),
            Guess(bytes),
            detectEncodingFromByteOrderMarks: true
        );
        var text = reader.ReadToEnd().TrimEnd(DosEndOfFile);
        if (
            Enumerable.Range(0, text.Length).FirstOrDefault(i => text[i] < ' ' && !char.IsWhiteSpace(text[i]), -1)
            is >= 0
                and var control
        )
        {
            throw new InvalidInputException(
                $"line {text.AsSpan(0, control).Count('\n') + 1} has the control character U+{(int)text[control]:X4}. Remove it, or if this is a binary file, save the series in a format that is read, such as CSV, Excel, WAV, MAT, HDF5 or NumPy."
            );
        }

        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InvalidInputException("the file is empty. Give a CSV file, or one with a number on each line.");
        }

        if (reader.CurrentEncoding.CodePage == Western.CodePage)
        {
            notes.Add(
                "The file is not UTF-8 and was read as Windows-1252, which may change letters in names but no numbers."
            );
        }

        return text;
    }

    /// <summary>The encoding to use if there is no byte order mark.</summary>
    private static Encoding Guess(byte[] bytes) =>
        bytes switch
        {
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Western,
        };
}
