using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Deals with lines of text among the data: repeated headers, subheadings, and the start of a second table.</summary>
internal static class InnerText
{
    /// <summary>The rows of the table, without such lines.</summary>
    /// <param name="body">The rows from the first of the data to the last.</param>
    /// <param name="header">The table's header, if any.</param>
    /// <param name="shape">What rows of data are like.</param>
    /// <param name="chosen">Whether the user has said which header is meant.</param>
    /// <param name="notes">Receives a note of what was left out.</param>
    public static List<Row> Remove(List<Row> body, Header? header, RowShape shape, bool chosen, List<string> notes)
    {
        List<Row> heading = header is null || shape.Width == 1 ? [] : [header.Names, .. header.Below];
        var probe = shape.Key ?? shape.ValueColumns[0];
        bool Repeats(Row row) => heading.Exists(line => line.Cells.AsSpan().SequenceEqual(row.Cells));

        // Without times, a line of text may stand for a sample, and leaving it out would shift the rest.
        bool IsText(Row row) => Repeats(row) || (shape.Key is not null && row.Width > 0 && IsProse(row, shape));

        var unusual = Enumerable
            .Range(1, body.Count - 1)
            .Where(i => body[i][probe] is not ([>= '0' and <= '9' or '-', ..] and [.., >= '0' and <= '9']))
            .ToList();
        var text = unusual.FindAll(i => IsText(body[i]));
        var second = unusual.Find(i => StartsTable(body, i, shape) && !Repeats(body[i]));
        if (second > 0 && !chosen)
        {
            throw new InvalidInputException(
                $"line {body[second].Line} starts a second table. Choose one with {Setting.HeaderLine.Is(header?.Names.Line ?? 0)} or {Setting.HeaderLine.Is(body[second].Line)}."
            );
        }

        if (second > 0)
        {
            notes.Add($"The second table, from line {body[second].Line}, was not read.");
            body = body[..second];
            text.RemoveAll(i => i >= second);
        }

        if (text.Count == 0)
        {
            return body;
        }

        TableLayout.NoteSkipped(text.ConvertAll(i => body[i]), "among", notes);
        var skipped = text.ToHashSet();
        return [.. body.Where((_, i) => !skipped.Contains(i))];
    }

    private static bool IsProse(Row row, RowShape shape) =>
        !shape.IsData(row) && !shape.HasOddLabel(row) && !shape.ValueColumns.Any(i => Cell.LooksLikeValue(row[i]));

    private static bool StartsTable(List<Row> body, int index, RowShape shape)
    {
        var row = body[index];
        var before = body[index - 1];
        var setApart =
            row.AfterBlank || before.Cells.Length != row.Cells.Length || (before.Width == 1 && !shape.IsData(before));
        return setApart && shape.IsWords(row) && row.Cells.Distinct().Count() > 1;
    }
}
