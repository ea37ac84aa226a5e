using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Unfolds a table with a row a year and a column a month into one monthly series.</summary>
internal static class MonthTable
{
    /// <summary>The table as dates and values; or as it is, if it has another shape or the user chose one of its columns.</summary>
    public static Table Unfold(Table table, string? wanted, List<string> notes)
    {
        var columns = table.Columns;
        bool StartsYear(int start) =>
            Enumerable
                .Range(0, 12)
                .All(i =>
                    columns[start + i].Name is { } name
                    && (DateSpelling.Month(name) == i + 1 || Cell.Number(name) == i + 1)
                );
        var january = Enumerable.Range(1, Math.Max(columns.Count - 12, 0)).FirstOrDefault(StartsYear);
        var unnamed = IsUnnamed(columns);
        january = unnamed ? 1 : january;
        var years = columns
            .Take(january)
            .LastOrDefault(column =>
                column.Mostly(cell => cell.Length == 4 && Cell.Number(cell) is >= 1000 and < 3000)
            );
        if (wanted is not null || years is null)
        {
            return table;
        }

        // Long tables repeat their header.
        var order = Enumerable.Range(0, years.Cells.Length).Where(row => years.Cells[row] != years.Name).ToList();
        if (years.Numbers[order[0]] > years.Numbers[order[^1]])
        {
            order.Reverse();
        }

        List<Row> rows =
        [
            .. order.SelectMany(
                _ => columns.Skip(january).Take(12),
                (row, month) =>
                    new Row(
                        years.Line(row),
                        [$"{years.Cells[row]}-{month.Number - january}", month.Cells[row]],
                        AfterBlank: false
                    )
                    {
                        Origin = _ => month.Locate(row),
                    }
            ),
        ];
        notes.Add(
            unnamed
                ? $"Each row starts with a year and twelve values, which were read as its months, row by row. If they are twelve series, choose with {Setting.Column}."
                : "The table of years by months was read row by row, January to December, without its other columns."
        );
        var name = unnamed ? null : $"{columns[january].Name} to {columns[january + 11].Name}";
        return new Table(
            [
                new(1, "month", rows, years.Separator),
                new(2, name, rows, years.Separator) { Title = $"the columns {name ?? "2 to 13"}" },
            ],
            HeaderProblem: null
        )
        {
            Stated = table.Stated,
        };
    }

    /// <summary>Whether the last column is mostly the mean or the sum of the twelve before it, to within rounding.</summary>
    private static bool EndsInAnnual(IReadOnlyList<Column> columns)
    {
        const double Rounding = 0.05;
        bool IsAnnual(int row)
        {
            var months = columns.Skip(1).Take(12).Select(month => month.Numbers[row]).ToList();
            var tolerance = Rounding * (months.Max() - months.Min());
            var last = columns[^1].Numbers[row];
            return Math.Abs(last - months.Average()) <= tolerance || Math.Abs(last - months.Sum()) <= tolerance;
        }

        var rows = columns[0].Cells.Length;
        return 4 * Enumerable.Range(0, rows).Count(IsAnnual) >= 3 * rows;
    }

    private static bool IsUnnamed(IReadOnlyList<Column> columns) =>
        (columns.Count == YearRows.Width || (columns.Count == YearRows.Width + 1 && EndsInAnnual(columns)))
        && columns.All(column => column.Name is null)
        && columns[0].Cells.Length > 1
        && YearRows.AreSuccessive(columns[0].Cells);
}
