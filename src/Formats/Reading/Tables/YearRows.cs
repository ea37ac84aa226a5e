namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Finds the rows of a table of years by months that has lines of other numbers round it.</summary>
internal static class YearRows
{
    /// <summary>A year and its twelve months.</summary>
    public const int Width = 13;

    /// <summary>Whether cells are years that rise or fall by one.</summary>
    public static bool AreSuccessive(IReadOnlyList<string> cells) =>
        cells.All(IsYear)
        && cells.Zip(cells.Skip(1), (before, after) => Cell.Number(after) - Cell.Number(before)).Distinct().ToList()
            is []
                or [1]
                or [-1];

    /// <summary>
    /// The rows of data in the layout of NOAA's climate indices: the first and last year, a row for each year, the code
    /// for a missing value, and a description. Null for any other layout.
    /// </summary>
    public static (int First, int End)? Bounds(List<Row> rows, RowShape shape)
    {
        if (shape.Width != Width)
        {
            return null;
        }

        var first = rows.FindIndex(row => row.Width == Width && IsYear(row[0]));
        if (first < 1 || rows[first - 1] is not { Width: 2 } span || span[0] != rows[first][0] || !IsYear(span[1]))
        {
            return null;
        }

        var years = rows.Skip(first).TakeWhile(row => row.Width > 1 && IsYear(row[0]) && shape.IsSample(row)).Count();
        return years > 0 && !rows.Skip(first + years).Any(shape.IsComplete) ? (first, first + years) : null;
    }

    /// <summary>Whether the last row is a year that is not over, and so may be short.</summary>
    public static bool EndsEarly(List<Row> body, int width) =>
        width >= Width && body.Count > 1 && body[^1].Width < Width && AreSuccessive(body.ConvertAll(row => row[0]));

    private static bool IsYear(string cell) => cell.Length == 4 && Cell.Number(cell) is >= 1000 and < 3000;
}
