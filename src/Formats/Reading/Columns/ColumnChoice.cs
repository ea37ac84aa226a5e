using System.Globalization;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Columns;

/// <summary>Chooses the column that holds the series.</summary>
internal static class ColumnChoice
{
    private const int SampleSize = 1000;
    private const int FewestValues = 3;

    /// <summary>The columns of numbers, other than the times and the labels of groups.</summary>
    public static List<Column> Candidates(Table table, IReadOnlySet<int> times, IReadOnlySet<int> labels) =>
        [
            .. table.Columns.Where(column =>
                !times.Contains(column.Number) && !labels.Contains(column.Number) && HoldsNumbers(column)
            ),
        ];

    public static Column Choose(
        Table table,
        List<Column> candidates,
        IReadOnlySet<int> times,
        IReadOnlySet<int> labels,
        ReadOptions options,
        List<string> notes
    )
    {
        if (options.Column is not { } wanted || (WrappedValues.IsChosen(wanted) && table.Columns.Count == 1))
        {
            var only = TheOnly(candidates, table, times);
            var others = table.Columns.Where(column =>
                column != only && !times.Contains(column.Number) && !labels.Contains(column.Number)
            );
            if (others.Where(HoldsSomeNumbers).ToList() is [_, ..] mixed)
            {
                notes.Add(
                    $"Columns with both numbers and text were passed over: {List(mixed)}. {Setting.Column} chooses one."
                );
            }

            return only;
        }

        var chosen = Find(table, wanted.Trim());
        return times.Contains(chosen.Number)
            ? throw new InvalidInputException(
                $"{chosen} holds times or an index, not data. "
                    + (
                        candidates.Count > 0
                            ? $"Choose with {Setting.Column} from {List(candidates)}."
                            : "Add a column of values."
                    )
            )
            : chosen;
    }

    // The same few texts all the way down, such as "5m" or "(1)", are labels.
    private static bool HoldsNumbers(Column column) =>
        column.Mostly(Cell.IsNumber)
        || (
            column.Mostly(cell => Cell.IsNumber(cell) || Quantity.Parse(cell) is { MayBeLabel: false })
            && column.Cells.Where(cell => !Cell.IsMissing(cell)).Distinct().Skip(FewestValues - 1).Any()
        );

    private static bool HoldsSomeNumbers(Column column)
    {
        var stride = (column.Cells.Length / SampleSize) + 1;
        var numbers = column.Cells.Where(
            (cell, row) =>
                row % stride == 0 && (Cell.IsNumber(cell.TrimStart('<', '>', ' ')) || Quantity.Parse(cell) is not null)
        );
        return numbers.Distinct().Skip(FewestValues - 1).Any();
    }

    private static Column TheOnly(List<Column> candidates, Table table, IReadOnlySet<int> times)
    {
        if (candidates.Count > 1)
        {
            var mayWrap =
                candidates.Count == table.Columns.Count && candidates.TrueForAll(column => column.Name is null);
            throw new InvalidInputException(
                $"several columns could be the series: {List(candidates)}. Choose with {Setting.Column}, or take each with {Setting.Column.Is("all")}."
                    + (mayWrap ? $" {WrappedValues.Advice}" : "")
            );
        }

        // A column of damaged numbers is chosen all the same, so that its first bad cell gets named.
        return candidates.FirstOrDefault()
            ?? table.Columns.LastOrDefault(column =>
                !times.Contains(column.Number) && column.Cells.Any(cell => cell.Any(char.IsAsciiDigit))
            )
            ?? throw new InvalidInputException(
                "the file has no numbers other than times or an index. Add a column of values."
            );
    }

    public static Column Find(Table table, string wanted, Setting? option = null)
    {
        if (
            int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            && number >= 1
            && number <= table.Columns.Count
        )
        {
            return table.Columns[number - 1];
        }

        return Named(table, wanted) switch
        {
            [var only] => only,
            [] => throw new InvalidInputException(
                $"there is no column {Wording.Quote(wanted)}. {table.HeaderProblem ?? "Columns count from 1."} Choose with {option ?? Setting.Column} from {List(table.Columns)}."
            ),
            var several => several.FindAll(column => column.Name == wanted) is [var exact]
                ? exact
                : throw new InvalidInputException(
                    $"several columns have that name: {List(several)}. Give {option ?? Setting.Column} the number of one."
                ),
        };
    }

    public static List<Column> Named(Table table, string name) =>
        [
            .. table.Columns.Where(column =>
                string.Equals(column.Name, name, StringComparison.OrdinalIgnoreCase)
                || string.Equals(
                    column.Name,
                    string.Concat(name.Select(letter => letter < 128 ? letter : '\uFFFD')),
                    StringComparison.OrdinalIgnoreCase
                )
            ),
        ];

    private static string List(IReadOnlyList<Column> columns) =>
        Wording.Listed(columns, (column, _) =>
            column.Name is { } name
                ? $"{column.Number} ({Wording.Quote(name)})"
                : $"{column.Number} (starts {Wording.Quote(column.Cells[0])})"
        );
}
