namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Turns series that run along rows into columns.</summary>
internal static class WideRows
{
    private const int ShortestSeries = 40;

    /// <summary>The rows, from any header on, as columns; or null if the series run down the file.</summary>
    public static List<Row>? Upright(List<Row> rows, int? headerLine, List<string> notes)
    {
        rows = headerLine > 0 ? rows.FindAll(row => row.Line >= headerLine) : rows;
        if (rows.Count is 0 or >= ShortestSeries)
        {
            return null;
        }

        var width = rows.Max(row => row.Width);
        var wide = rows.FindAll(row => 2 * row.Width > width && row.Cells.Count(Cell.LooksLikeValue) > 2);
        var alone =
            wide.Count == 1
            && rows.Count(row => row.Cells.Any(Cell.IsNumber)) == 1
            && rows.Count(row => row.Width == width) == 1;
        if (
            wide.Count == 0
            || !(alone || width >= ShortestSeries)
            || rows.Except(wide).Any(row => row.Cells.Count(Cell.IsNumber) > 2)
        )
        {
            return null;
        }

        notes.Add(
            $"The samples run along {Wording.Count(wide.Count, "row")}, from line {wide[0].Line}. Each row counts as a column."
        );
        int[] lines = [.. wide.Select(row => row.Line)];
        return
        [
            .. Enumerable
                .Range(0, width)
                .Except(SpareLabels(wide))
                .Select(i => new Row(lines[0], [.. wide.Select(row => row[i])], AfterBlank: false)
                {
                    Origin = column => $"line {lines[column - 1]}, column {i + 1}",
                }),
        ];
    }

    // Of several columns of labels, such as a country and an indicator, the first that tells the rows apart names them.
    private static IEnumerable<int> SpareLabels(List<Row> wide)
    {
        var labels = Enumerable
            .Range(0, wide[0].Width)
            .TakeWhile(i => wide.TrueForAll(row => !Cell.IsMissing(row[i]) && !Cell.LooksLikeValue(row[i])))
            .ToList();
        var naming = labels.FindIndex(i => wide.DistinctBy(row => row[i]).Count() == wide.Count);
        return naming < 0 || wide.Count <= 2 ? [] : labels.Where(i => i != naming);
    }
}
