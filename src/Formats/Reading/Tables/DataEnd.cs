namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Finds where the data end and the footer starts. A row that may hold data is kept.</summary>
internal static class DataEnd
{
    private const int MostSummaries = 12;

    /// <summary>The row after the last of the data.</summary>
    public static int Find(List<Row> rows, int first, RowShape shape)
    {
        var last = rows.FindLastIndex(row => shape.IsData(row) || (shape.HasOddLabel(row) && !row.AfterBlank));
        var end = Math.Max(last, first) + 1;
        while (end < rows.Count && !rows[end].AfterBlank && Continues(rows, first, end, shape))
        {
            end++;
        }

        // Beside a column of text, a total looks like any other row. One that has a time is a group's name.
        bool IsTotal(Row row) => RowShape.IsSummary(row) && !(shape.Key is { } key && Cell.LooksLikeValue(row[key]));
        var totals = 0;
        while (end - totals - 1 > first && IsTotal(rows[end - totals - 1]))
        {
            totals++;
        }

        var labelsData = totals is 0 or > MostSummaries || rows.FindIndex(first, end - totals - first, IsTotal) >= 0;
        return labelsData ? end : end - totals;
    }

    /// <summary>Whether a row with words in it is data: it is mostly numbers, or its words come again, as codes do.</summary>
    private static bool Continues(List<Row> rows, int first, int index, RowShape shape)
    {
        var row = rows[index];
        if (shape.IsMostlyNumbers(row))
        {
            return true;
        }

        bool Recurs(int column) =>
            rows[index - 1][column] == row[column]
            || rows.Skip(first).Where(other => other[column] == row[column]).Skip(1).Any();
        var words = shape.Words(row);
        return row.Width >= shape.Filled
            && row.Width <= shape.Width
            && (shape.Key is null || shape.Numbers(row).Any())
            && words.Any(column => row[column].Any(char.IsLetter))
            && words.TrueForAll(Recurs);
    }
}
