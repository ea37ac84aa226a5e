using System.Buffers;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Reading.Text;

/// <summary>Opens a text file as a table.</summary>
internal static class TextFile
{
    private static readonly SearchValues<char> Controls = SearchValues.Create([
        .. Enumerable.Range(0, ' ').Select(code => (char)code).Where(code => !char.IsWhiteSpace(code)),
    ]);

    /// <summary>UTF-8, unless a byte order mark says otherwise. A byte of another encoding becomes U+FFFD, which cells and names allow for.</summary>
    public static string Decode(byte[] bytes) => new StreamReader(new MemoryStream(bytes)).ReadToEnd().TrimEnd('\x1A');

    public static TableSource Open(string text, ReadOptions options, List<string> notes)
    {
        if (text.AsSpan().IndexOfAny(Controls) is >= 0 and var control)
        {
            throw new InvalidInputException(
                $"line {text.AsSpan(0, control).Count('\n') + 1} has the control character U+{(int)text[control]:X4}. If this is a binary file, save the series in a format that is read, such as CSV, WAV, HDF5 or NumPy. If it is text, save it as UTF-8, without that character."
            );
        }

        SettingsRules.Require(
            !string.IsNullOrWhiteSpace(text),
            "the file is empty. Give a CSV file, or one with a number on each line."
        );
        Limits.CheckTable(
            "\n\r".Max(mark => text.AsSpan().Count(mark)),
            ",;\t".Max(mark => text.AsSpan().Count(mark)),
            options
        );
        var (lines, comments) = TextLine.Split(text, options.HeaderLine, semicolons: false);

        // A semicolon starts a comment, unless it is what parts the cells.
        if (
            lines.Exists(line => line.Content[0] == ';')
            && Cell.Mostly(lines.Select(line => line.Content).Where(line => line[0] != ';'), line =>
                !line.Contains(';')
            )
        )
        {
            (lines, comments) = TextLine.Split(text, options.HeaderLine, semicolons: true);
        }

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
