namespace SdeCluster.Formats.Reading.Text;

/// <summary>A line that is neither blank nor a comment.</summary>
/// <param name="Number">Its place in the file, from 1.</param>
/// <param name="Content">Its text, without the line ending.</param>
/// <param name="AfterBlank">Whether the line before it is blank.</param>
internal readonly record struct TextLine(int Number, string Content, bool AfterBlank)
{
    /// <summary>The last comment before the first line of a file, which may name its columns.</summary>
    public string? Comment { get; init; }

    /// <summary>Splits text at any line ending, and drops blank lines and comments.</summary>
    public static List<TextLine> Split(string text)
    {
        var lines = new List<TextLine>();
        var (afterBlank, comment) = (false, (string?)null);
        using var reader = new StringReader(text);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            var content = line.AsSpan().TrimStart();
            if (!content.IsEmpty && !IsComment(content))
            {
                lines.Add(new TextLine(number, line, afterBlank) { Comment = lines.Count == 0 ? comment : null });
            }
            else if (lines.Count == 0 && !content.IsEmpty)
            {
                comment = content.TrimStart("#%/").Trim().ToString();
            }

            afterBlank = content.IsEmpty;
        }

        return lines;
    }

    private static bool IsComment(ReadOnlySpan<char> line) =>
        line is ['%', ..] or ['s', 'e', 'p', '=', _] or ['/', '/', ..]
        || (line is ['#', ..] && !IsSpreadsheetError(line));

    // Taking one of these for a comment would drop a sample unseen.
    private static bool IsSpreadsheetError(ReadOnlySpan<char> line) =>
        line.StartsWith("#N/A")
        || line.StartsWith("#DIV/0!")
        || line.StartsWith("#VALUE!")
        || line.StartsWith("#NUM!")
        || line.StartsWith("#REF!")
        || line.StartsWith("#NAME?")
        || line.StartsWith("#NULL!");
}
