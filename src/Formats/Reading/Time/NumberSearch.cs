using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Finds the columns of numbers that are times or an index, and so are not data.</summary>
internal sealed class NumberSearch
{
    /// <summary>So many numbers do not keep to one direction by chance.</summary>
    private const int FewestOneWay = 8;

    /// <param name="numeric">The table's columns of numbers, without those that are parts of its dates.</param>
    /// <param name="width">How many columns the table has.</param>
    /// <param name="spelled">How many of them hold dates or clocks.</param>
    public NumberSearch(List<Column> numeric, int width, int spelled)
    {
        // A lone column, or the last one left beside the times, is data however it moves, unless it is named for time.
        var counters = numeric.FindAll(column =>
            (width > 1 ? MayCount(column) : TimeNames.IsTime(column.Name)) && Spacing.IsMostlyEven(column.Numbers)
        );
        if (
            counters.Count == numeric.Count
            && counters.Count + spelled > 1
            && counters is [.., var last]
            && !TimeNames.IsTime(last.Name)
        )
        {
            counters.Remove(last);
        }

        // A column named for time gives the times even if it is uneven, so that the fault is reported.
        var others = numeric.Count > 1 ? numeric : [];
        var named = others.FindAll(column => TimeNames.IsTime(column.Name));
        var moving = others.FindAll(column => SuggestsTime(column) && RunsOneWay(column));
        var depth = others.Find(column => TimeNames.IsDepth(column) && RunsOneWay(column));
        var index = others.Find(column =>
            column.Number == 1
            && (column.Name is "t" || TimeNames.IsIndex(column.Name))
            && Spacing.IsOneWay(column.Numbers)
        );
        Counter = counters.FirstOrDefault();

        // "Elapsed" beside "Unix time": an even column says all that an uneven one does. The last one left is the series.
        moving.RemoveAll(column =>
            !TimeNames.IsTime(column.Name) && numeric.All(other => other == column || counters.Contains(other))
        );
        Time = counters.Find(column => TimeNames.IsTime(column.Name))
            ?? moving.Find(counters.Contains)
            ?? moving.FirstOrDefault();
        Best = Time
            ?? (counters.Contains(depth!) || counters.Count + 1 < numeric.Count ? depth : null)
            ?? Counter
            ?? named.FirstOrDefault()
            ?? index;

        Members.AddRange(counters);
        if (spelled > 0)
        {
            Members.AddRange(
                named
                    .Append(index)
                    .OfType<Column>()
                    .Where(column => column != numeric[^1] && column.Numbers.All(double.IsInteger))
            );
        }
        else if (Best is not null)
        {
            // Beside the times, a depth or a second time that leads the table is no series either.
            Members.Add(Best);
            Members.AddRange(moving.Append(depth).OfType<Column>().Where(column => column.Number < Best.Number));
        }

        Drifting = numeric is [{ Number: 1 } first, _, ..] && Spacing.IsOneWay(first.Numbers) ? first : null;
    }

    /// <summary>A column that is named for time or age, and moves like one.</summary>
    public Column? Time { get; }

    /// <summary>The first column that steps evenly.</summary>
    public Column? Counter { get; }

    /// <summary>The column to take the times from, if the table has no dates or clocks.</summary>
    public Column? Best { get; }

    /// <summary>A first column that moves one way, and so may be the times though nothing says so.</summary>
    public Column? Drifting { get; }

    public List<Column> Members { get; } = [];

    /// <summary>Whether a column's name allows its numbers a unit of time.</summary>
    public static bool SuggestsTime(Column column) =>
        TimeNames.MentionsTime(column.Name) || TimeNames.IsAge(column) || Epoch.Stated(column.Name) is not null;

    private static bool RunsOneWay(Column column) =>
        (column.Cells.Length >= FewestOneWay || column.Number == 1) && Spacing.IsOneWay(column.Numbers);

    private static bool MayCount(Column column) =>
        column.Number == 1
        || column.Name is null or "t"
        || TimeNames.IsTime(column.Name)
        || TimeNames.IsIndex(column.Name);
}
