using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Tables;

/// <summary>Notices a table that holds several series in one column, whose rows would otherwise pass for one faster series.</summary>
internal static class LongTable
{
    private const int Probes = 32;
    private const int MostLabelColumns = 6;

    /// <summary>A few times may repeat within a group, as when the clocks go back.</summary>
    private const double DistinctShare = 0.95;

    /// <summary>Refuses a table whose times repeat, if another column tells apart the rows that share a time.</summary>
    /// <param name="table">The table.</param>
    /// <param name="times">The numbers of its columns of times.</param>
    /// <param name="series">The column that is being read, if that is known.</param>
    /// <param name="group">What <see cref="Setting.Group"/> already says.</param>
    public static void Check(Table table, IReadOnlySet<int> times, Column? series, string? group)
    {
        var others = table.Columns.Where(column => column != series && !times.Contains(column.Number)).ToList();
        if (others.Count == 0)
        {
            return;
        }

        // A running index, such as pandas writes, would make every row's time its own.
        var keys = table.Columns.Where(column => times.Contains(column.Number)).ToList();
        keys.RemoveAll(column =>
            keys.Count > 1 && !TimeNames.IsTime(column.Name) && column.Mostly(Cell.IsNumber) && !Repeats([column])
        );
        if (keys.Count == 0 && others[0] is { Number: 1 } first && first.Mostly(Cell.IsNumber))
        {
            if (!Repeats([first]))
            {
                return;
            }

            keys.Add(first);

            // Nothing says that the first column holds times, so it must at least have more values than there are groups.
            others.RemoveAll(column => column.Mostly(Cell.IsNumber) || Combinations([column]) >= Combinations(keys));
        }

        if (keys.Count == 0 || others.Count == 0 || !Repeats(keys))
        {
            return;
        }

        var labels = others
            .Where(MayLabel)
            .OrderBy(column => column.Mostly(Cell.IsNumber))
            .Take(MostLabelColumns)
            .ToList();
        var rows = keys[0].Cells.Length;
        if (labels.Count == 0 || Combinations(keys) > DistinctShare * DistinctShare * rows)
        {
            return;
        }

        List<List<Column>> trials =
        [
            .. labels.Select(label => new List<Column> { label }),
            .. labels.SelectMany((one, i) => labels.Skip(i + 1).Select(other => new List<Column> { one, other })),
            labels,
        ];
        if (
            trials.Find(trial =>
                2 * Combinations(trial) <= rows && Combinations([.. keys, .. trial]) >= DistinctShare * rows
            ) is
            { } found
        )
        {
            throw Refusal(found, group);
        }
    }

    private static InvalidInputException Refusal(List<Column> labels, string? group)
    {
        var before = group is null ? "" : group + ",";
        var each = before + string.Join(',', labels.Select(Groups.Reference));
        var one = before + string.Join(',', labels.Select(label => $"{Groups.Reference(label)}={label.Cells[0]}"));
        return new InvalidInputException(
            $"the times repeat, with a row for each value of {string.Join(" and ", labels)}: {Groups.List(labels[0].Cells)}. "
                + $"Add {Setting.Group.Is(each)} for a series each, or {Setting.Group.Is(one)} for one. If the rows are one series, add {Setting.IgnoreTimes}."
        );
    }

    /// <summary>Whether the cells of a few rows often come again, which takes one pass and no memory.</summary>
    private static bool Repeats(List<Column> columns)
    {
        var rows = columns[0].Cells.Length;
        var counts = new Dictionary<int, int>(
            EqualityComparer<int>.Create(
                (one, other) => columns.TrueForAll(column => column.Cells[one] == column.Cells[other]),
                row => Hash(columns, row)
            )
        );
        for (var probe = 0; probe < Probes; probe++)
        {
            counts[(int)((long)probe * rows / Probes)] = 0;
        }

        for (var row = 0; row < rows; row++)
        {
            if (counts.TryGetValue(row, out var count))
            {
                counts[row] = count + 1;
            }
        }

        return 4 * counts.Values.Count(count => count > 1) >= counts.Count;
    }

    private static int Hash(List<Column> columns, int row)
    {
        var hash = new HashCode();
        foreach (var column in columns)
        {
            hash.Add(column.Cells[row]);
        }

        return hash.ToHashCode();
    }

    /// <summary>Measurements and parts of the time, such as milliseconds, name no series.</summary>
    private static bool MayLabel(Column column) =>
        !TimeNames.IsTime(column.Name)
        && !(column.Mostly(Cell.IsNumber) && TimeNames.Unit(column.Name) is not null)
        && !column.Mostly(cell => cell is ['Q', >= '1' and <= '4'])
        && column.Cells.Distinct().Take(Groups.MostGroups + 1).Count() is > 1 and <= Groups.MostGroups and var count
        && (column.Mostly(Cell.IsNumber) ? 10 : 2) * count <= column.Cells.Length;

    private static int Combinations(List<Column> columns) =>
        Enumerable
            .Range(0, columns[0].Cells.Length)
            .Select(row => string.Join('\n', columns.Select(column => column.Cells[row])))
            .Distinct()
            .Count();
}
