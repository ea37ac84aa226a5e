using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The times that <see cref="Setting.Time"/> and a pattern of <see cref="Setting.TimeFormat"/> point to.</summary>
internal static class ChosenTimes
{
    /// <summary>The first column, or run of neighbours, whose cells fit a pattern. Those named for time are tried first.</summary>
    public static List<Column> Fitting(IReadOnlyList<Column> columns, TimeFormat format)
    {
        const int MostJoined = 6;
        const int RowsTried = 20;
        bool Fits(List<Column> run) =>
            Cell.Mostly(
                Enumerable.Range(0, Math.Min(run[0].Cells.Length, RowsTried)).Select(row => Text(run, row)),
                format.Matches
            );
        var runs = Enumerable
            .Range(1, Math.Min(MostJoined, columns.Count))
            .SelectMany(width =>
                Enumerable.Range(0, columns.Count - width + 1).Select(start => columns.Skip(start).Take(width).ToList())
            );
        return runs.OrderBy(run => !TimeNames.MentionsTime(run[0].Name)).FirstOrDefault(Fits)
            ?? throw new InvalidInputException(
                $"no column is written as {Setting.TimeFormat} says. The first row is {Wording.Quote(string.Join(" | ", columns.Select(column => column.Cells.FirstOrDefault())))}. "
                    + $"Give a pattern for the whole of the time, and name its columns with {Setting.Time}."
            );
    }

    /// <summary>Several columns as one, with a space between their cells.</summary>
    public static Column Join(IReadOnlyList<Column> columns) =>
        columns is [var only]
            ? only
            : columns[0].With([.. Enumerable.Range(0, columns[0].Cells.Length).Select(row => Text(columns, row))]);

    /// <summary>The sum of columns that each name their unit, such as seconds and nanoseconds.</summary>
    public static TimeAxis Sum(IReadOnlyList<Column> columns, ReadOptions options, List<string> notes)
    {
        var lengths = columns.Select(column => TimeUnits.Seconds(TimeNames.Unit(column))).ToArray();
        if (lengths.Contains(null))
        {
            throw new InvalidInputException(
                $"{Setting.Time} names {string.Join(" and ", columns)}, which do not make a time as they are: the first is {Wording.Quote(Text(columns, 0))}. "
                    + $"List them from the coarsest part to the finest, or give {Setting.TimeFormat} a pattern for them with spaces between."
            );
        }

        double Total(int row) =>
            columns.Select((column, i) => column.Numbers[row] * lengths[i]!.Value / lengths[0]!.Value).Sum();
        double[] times = [.. Enumerable.Range(0, columns[0].Cells.Length).Select(Total)];
        return NumberTimes.Read(times, TimeNames.Unit(columns[0]), columns[0].Locate, options, notes);
    }

    private static string Text(IReadOnlyList<Column> columns, int row) =>
        string.Join(' ', columns.Select(column => column.Cells[row]));
}
