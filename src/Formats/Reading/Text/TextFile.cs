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
        var lines = TextLine.Split(TextDecoding.Decode(bytes, notes));
        var separator = SeparatorDetection.Detect(lines, options, notes);
        var cells = DelimitedText.Split(lines, separator);

        // NumPy and many instruments write the header as a comment.
        if (
            lines is [{ Comment: { Length: > 0 } comment } first, ..]
            && !comment.Contains('"')
            && cells[0].Width > 1
            && TableLayout.LooksLikeValue(cells[0][0])
            && DelimitedText.Split([new(first.Number - 1, comment, AfterBlank: false)], separator) is [var header]
            && header.Width == cells[0].Width
            && !header.Cells.Any(TableLayout.LooksLikeValue)
        )
        {
            cells.Insert(0, header);
        }

        return TableSource.Of(cells, separator, options, notes);
    }
}
