using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>A line that is neither blank nor a comment.</summary>
/// <param name="Number">Its place in the file, from 1.</param>
/// <param name="Content">Its text, without the line ending.</param>
/// <param name="AfterBlank">Whether the line before it is blank.</param>
internal readonly record struct TextLine(int Number, string Content, bool AfterBlank)
{
    private const int MostComments = 10_000;

    /// <summary>Splits text at any line ending into lines and comments, and drops blank lines.</summary>
    /// <param name="text">The file.</param>
    /// <param name="headerLine">A line that is kept among the lines even if it is a comment.</param>
    /// <param name="semicolons">Whether they start comments too.</param>
    public static (List<TextLine> Lines, List<Remark> Comments) Split(string text, int? headerLine, bool semicolons)
    {
        var lines = new List<TextLine>();
        var comments = new List<Remark>();
        var afterBlank = false;
        using var reader = new StringReader(text);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            var content = line.AsSpan().TrimStart();
            if (!content.IsEmpty && !IsComment(content) && !(semicolons && content[0] == ';'))
            {
                lines.Add(new TextLine(number, line, afterBlank));
            }
            else if (content.TrimStart("#%/;").Trim() is { IsEmpty: false } comment)
            {
                if (number == headerLine)
                {
                    lines.Add(new TextLine(number, comment.ToString(), afterBlank));
                }
                else if (comments.Count < MostComments && content[0] != 's')
                {
                    comments.Add(new Remark(number, comment.ToString()));
                }
            }

            afterBlank = content.IsEmpty;
        }

        return (lines, comments);
    }

    private static bool IsComment(ReadOnlySpan<char> line) =>
        line is ['%', ..] or ['s', 'e', 'p', '=', _] or ['/', '/', ..] || (line is ['#', ..] && !StartsWithError(line));

    // Taking a spreadsheet's error for a comment would drop a sample unseen.
    private static bool StartsWithError(ReadOnlySpan<char> line)
    {
        var end = line.IndexOfAny(",;|\t ");
        return Cell.IsError((end < 0 ? line : line[..end]).ToString());
    }
}
