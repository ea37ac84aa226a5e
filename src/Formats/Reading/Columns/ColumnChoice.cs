using System.Globalization;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Chooses the column that holds the series.</summary>
internal static class ColumnChoice
{
    private const int LongestList = 20;

    public static Column Choose(Table table, IReadOnlySet<Column> times, string? wanted)
    {
        if (table.Columns is [{ Cells.Length: 1 }, _, _, ..])
        {
            throw new InvalidInputException("the file has a single row of data. Put one sample on each line.");
        }

        var candidates = table.Columns.Where(column => !times.Contains(column) && column.Mostly(Cell.IsNumber)).ToList();
        if (wanted is null)
        {
            return TheOnly(candidates, table, times);
        }

        var chosen = Find(table, wanted.Trim());
        return times.Contains(chosen)
            ? throw new InvalidInputException(
                $"{chosen} holds times or an index, not data. "
                + (candidates.Count > 0 ? $"Choose with --column from {List(candidates)}." : "Add a column of values."))
            : chosen;
    }

    private static Column TheOnly(List<Column> candidates, Table table, IReadOnlySet<Column> times)
    {
        if (candidates.Count > 1)
        {
            throw new InvalidInputException(
                Named(table, "Jan").Count > 0 && Named(table, "Dec").Count > 0
                    ? "this is a table of years by months. Save it with one month on each line, or choose one month of every year, as with --column Jan."
                    : $"several columns could be the series: {List(candidates)}. Choose one with --column.");
        }

        // A column of damaged numbers is chosen all the same, so that its first bad cell gets named.
        return candidates.FirstOrDefault()
            ?? table.Columns.LastOrDefault(column => !times.Contains(column) && column.Cells.Any(cell => cell.Any(char.IsAsciiDigit)))
            ?? throw new InvalidInputException("the file has no numbers other than times or an index. Add a column of values.");
    }

    private static Column Find(Table table, string wanted)
    {
        if (int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= table.Columns.Count)
        {
            return table.Columns[number - 1];
        }

        return Named(table, wanted) switch
        {
            [var only] => only,
            [] => throw new InvalidInputException(
                $"there is no column {Wording.Quote(wanted)}. {table.HeaderProblem ?? "Columns count from 1."} Choose with --column from {List(table.Columns)}."),
            var several => several.FindAll(column => column.Name == wanted) is [var exact]
                ? exact
                : throw new InvalidInputException($"several columns have that name: {List(several)}. Give --column the number of one."),
        };
    }

    private static List<Column> Named(Table table, string name) =>
        [.. table.Columns.Where(column => string.Equals(column.Name, name, StringComparison.OrdinalIgnoreCase))];

    private static string List(IReadOnlyList<Column> columns)
    {
        var entries = columns.Take(LongestList).Select(column =>
            column.Name is { } name ? $"{column.Number} ({Wording.Quote(name)})" : $"{column.Number} (starts {Wording.Quote(column.Cells[0])})");
        return string.Join(", ", entries) + (columns.Count > LongestList ? $" and {columns.Count - LongestList} more" : "");
    }
}
