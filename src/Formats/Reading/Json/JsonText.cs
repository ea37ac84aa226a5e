using System.Text;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>Tells JSON from other text, and makes standard JSON of JSON Lines and of Python's NaN and Infinity.</summary>
internal static partial class JsonText
{
    /// <summary>A table may start with a few lines in brackets: an instrument's settings, units, a log's times.</summary>
    private const int MostTitleValues = 10;

    /// <summary>One array of the file's values, on the lines they had; or null if the file is other text.</summary>
    public static ReadOnlyMemory<byte>? Standardise(string text) =>
        // The first test spares a CSV file the cost of the second.
        text.AsSpan().TrimStart()
            is ['[' or '{', ..]
        && Opening().IsMatch(text)
            ? Rewrite(Encoding.UTF8.GetBytes(text))
            : null;

    private static ReadOnlyMemory<byte>? Rewrite(ReadOnlySpan<byte> text)
    {
        // The parser takes memory for each value, and a comma or a bracket comes before each.
        Limits.CheckCells((long)text.Count((byte)',') + text.Count((byte)'[') + text.Count((byte)'{'));

        // Room for a comma after each line's value, and for "null" in place of each "NaN".
        var output = new MemoryStream(text.Length + text.Count((byte)'\n') + text.Count("NaN"u8) + 2);
        output.WriteByte((byte)'[');
        var depth = 0;
        var values = 0;
        while (!text.IsEmpty)
        {
            var first = text[0];
            var opens = first is (byte)'[' or (byte)'{';
            if (depth == 0 && !opens && first > ' ' && values <= MostTitleValues)
            {
                return null;
            }

            if (depth == 0 && opens && values++ > 0)
            {
                output.WriteByte((byte)',');
            }

            depth += opens ? 1 : 0;
            depth -= first is (byte)']' or (byte)'}' ? 1 : 0;
            text = text[CopyToken(text, output)..];
        }

        output.WriteByte((byte)']');
        return output.GetBuffer().AsMemory(0, (int)output.Length);
    }

    /// <summary>Copies a string, a word of Python's or one byte, and returns how much that took.</summary>
    private static int CopyToken(ReadOnlySpan<byte> text, MemoryStream output)
    {
        if (text[0] == '"')
        {
            var end = 1;
            while (end < text.Length && text[end] != '"')
            {
                end += text[end] == '\\' ? 2 : 1;
            }

            var length = Math.Min(end + 1, text.Length);
            output.Write(text[..length]);
            return length;
        }

        if (text.StartsWith("NaN"u8) || text.StartsWith("nan"u8))
        {
            output.Write("null"u8);
            return "NaN".Length;
        }

        if (text.StartsWith("Infinity"u8))
        {
            output.Write("1e999"u8);
            return "Infinity".Length;
        }

        output.WriteByte(text[0]);
        return 1;
    }

    [GeneratedRegex(@"^\s*(\{\s*[""}]|\[\s*([-0-9""\[\]{]|null|NaN|nan|Infinity))")]
    private static partial Regex Opening();
}
