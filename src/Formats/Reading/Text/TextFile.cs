using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>Opens a text file as a table.</summary>
internal static class TextFile
{
    public static TableSource Open(byte[] bytes, ReadOptions options, List<string> notes)
    {
        var rows = Math.Max(bytes.AsSpan().Count((byte)'\n'), bytes.AsSpan().Count((byte)'\r'));
        Limits.CheckTable(rows, ",;\t"u8.ToArray().Max(mark => bytes.AsSpan().Count(mark)), options);
        var (lines, comments) = TextLine.Split(TextDecoding.Decode(bytes, notes), options.HeaderLine);

        // Lines above a header that the user has placed may hold anything, such as a quote that is never closed.
        var titles = lines.TakeWhile(line => line.Number < options.HeaderLine).ToList();
        lines.RemoveRange(0, titles.Count);
        var separator = SeparatorDetection.Detect(lines, options, notes);
        var cells = DelimitedText.Split(lines, separator);
        cells.InsertRange(0, DelimitedText.Split(titles, Separator.None));
        NoteCommentedRows(comments, lines, notes);
        return TableSource.Of(cells, separator, options, notes, comments);
    }

    private static void NoteCommentedRows(List<Remark> comments, List<TextLine> lines, List<string> notes)
    {
        var rows = comments.FindAll(comment =>
            lines.Count > 0
            && comment.Line > lines[0].Number
            && comment.Text.Split([',', ';', '\t', ' ', '|'], StringSplitOptions.RemoveEmptyEntries) is [_, ..] cells
            && cells.All(Cell.LooksLikeValue)
        );
        if (rows is [var first, ..])
        {
            notes.Add(
                $"Skipped {Wording.Count(rows.Count, "comment")} with nothing but values, from line {first.Line}: {Wording.Quote(first.Text)}."
            );
        }
    }
}
