namespace SdeCluster.Formats.Reading.Tables;

/// <summary>A spreadsheet saves an empty cell of a single column as a blank line.</summary>
internal static class BlankLines
{
    /// <summary>The rows with an empty cell for each blank line, unless every row has one before it.</summary>
    public static List<Row> AsMissing(List<Row> body, List<string> notes)
    {
        if (
            body.Skip(1).All(row => row.AfterBlank)
            || body.Skip(1).FirstOrDefault(row => row.AfterBlank) is not { } first
        )
        {
            return body;
        }

        notes.Add(
            $"Blank lines inside the column, such as line {first.Line - 1}, count as missing values. Delete them if nothing is missing."
        );
        List<Row> rows = [body[0]];
        foreach (var row in body.Skip(1))
        {
            for (var line = rows[^1].Line + 1; row.AfterBlank && line < row.Line; line++)
            {
                rows.Add(new Row(line, [""], AfterBlank: false));
            }

            rows.Add(row);
        }

        return rows;
    }
}
