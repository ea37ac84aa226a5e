using SdeCluster.Formats.Reading.Columns;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>The rows of a long table that make one series.</summary>
/// <param name="Labels">The value that they have in each of the grouping columns.</param>
/// <param name="Rows">Their places in the table, from 0.</param>
internal sealed record Group(string[] Labels, List<int> Rows)
{
    public string Name => string.Join(' ', Labels.Select(label => label == "" ? "(empty)" : label));
}

/// <summary>A long table as <see cref="Setting.Group"/> parts it.</summary>
/// <param name="Columns">The columns that tell its series apart.</param>
/// <param name="Chosen">The groups that were asked for, in the order of their first rows.</param>
internal sealed record Groups(List<Column> Columns, List<Group> Chosen)
{
    public const int MostGroups = 10_000;

    /// <param name="table">The whole table.</param>
    /// <param name="option">Columns between commas, each perhaps with the one value to keep: "station,element=TMAX".</param>
    public static Groups Of(Table table, string option)
    {
        var terms = Terms(table, option);
        var rows = Enumerable.Range(0, table.Columns[0].Cells.Length).ToList();
        foreach (var (column, value) in terms)
        {
            rows = value is null ? rows : Having(column, value, rows);
        }

        var columns = terms.ConvertAll(term => term.Column);
        string[] Labels(int row) => [.. columns.Select(column => column.Cells[row])];
        var groups = rows.Where(row => Array.Exists(Labels(row), label => label != "") || HasCells(table, row))
            .GroupBy(row => string.Join('\n', Labels(row)))
            .Select(group => new Group(Labels(group.First()), [.. group]))
            .ToList();
        if (groups.Count == 0 || groups.Count > MostGroups || (groups.Count > 1 && groups.Count == rows.Count))
        {
            throw new InvalidInputException(
                $"{Setting.Group} {Wording.Quote(option)} makes {Wording.Count(groups.Count, "group")} of {Wording.Count(rows.Count, "row")}. Give it a column that names each row's series, with at most {MostGroups} names."
            );
        }

        return new Groups(columns, groups);
    }

    /// <summary>How <see cref="Setting.Group"/> names a column.</summary>
    public static string Reference(Column column) =>
        column.Name is { } name && name.All(c => char.IsLetter(c) || c == '_') ? name : $"{column.Number}";

    /// <summary>Some of many labels, for a message.</summary>
    public static string List(IEnumerable<string> labels) =>
        Wording.Listed([.. labels.Distinct()], (label, _) => Wording.Quote(label));

    /// <summary>What to give <see cref="Setting.Group"/> for one group alone.</summary>
    public string Choice(Group group) =>
        string.Join(',', Columns.Zip(group.Labels, (column, label) => $"{Reference(column)}={label}"));

    private static bool HasCells(Table table, int row) => table.Columns.Any(column => column.Cells[row] != "");

    private static List<int> Having(Column column, string value, List<int> rows)
    {
        var exact = rows.FindAll(row => column.Cells[row] == value);
        var found =
            exact.Count > 0
                ? exact
                : rows.FindAll(row => column.Cells[row].Equals(value, StringComparison.OrdinalIgnoreCase));
        return found.Count > 0
            ? found
            : throw new InvalidInputException(
                $"{column} has no {Wording.Quote(value)}. Give {Setting.Group} one of {List(rows.Select(row => column.Cells[row]))}."
            );
    }

    private static List<(Column Column, string? Value)> Terms(Table table, string option)
    {
        if (ColumnChoice.Named(table, option.Trim()) is [var named])
        {
            return [(named, null)];
        }

        var terms = new List<(Column Column, string? Value)>();
        foreach (var piece in option.Split(','))
        {
            // A value may have commas of its own, as "Korea, Rep." does.
            if (
                terms is [.., (var last, { } start)]
                && last.Cells.Any(cell => cell.StartsWith($"{start},{piece}", StringComparison.OrdinalIgnoreCase))
            )
            {
                terms[^1] = (last, $"{start},{piece}");
                continue;
            }

            var parts = piece.Split('=', 2, StringSplitOptions.TrimEntries);
            terms.Add((ColumnChoice.Find(table, parts[0], Setting.Group), parts.ElementAtOrDefault(1)));
        }

        return terms;
    }
}
