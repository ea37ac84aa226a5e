using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The columns of a table that hold times or an index, and so are not data.</summary>
internal sealed class TimeColumns
{
    private readonly DateColumns? dates;
    private readonly Column? numbers;
    private readonly Column? unread;
    private readonly Column? rising;

    private TimeColumns(IReadOnlyList<Column> columns)
    {
        dates = DateColumns.Find(columns);
        var spelled = columns
            .Where(column => column.Mostly(IsoTime.LooksLikeTime))
            .Union(dates?.Columns ?? [])
            .ToList();
        var numeric = columns.Except(spelled).Where(column => column.Mostly(Cell.IsNumber)).ToList();

        // A lone column, or the last one left beside the times, is data however it moves, unless it is named for time.
        var counters = numeric.FindAll(column =>
            (columns.Count > 1 ? MayCount(column) : TimeNames.IsTime(column.Name))
            && Spacing.IsMostlyEven(column.Numbers)
        );
        if (
            counters.Count == numeric.Count
            && counters.Count + spelled.Count > 1
            && counters is [.., var last]
            && !TimeNames.IsTime(last.Name)
        )
        {
            counters.Remove(last);
        }

        // A column named for time gives the times even if it is uneven, so that the fault is reported.
        var named =
            numeric.Count > 1 ? numeric.FindAll(column => TimeNames.IsTime(column.Name) || IsRisingIndex(column)) : [];
        numbers = counters.Find(column => TimeNames.IsTime(column.Name))
            ?? (dates is null && counters.Count == 0 ? named.FirstOrDefault() : null)
            ?? counters.FirstOrDefault();
        var dateParts = named.Where(column =>
            dates is not null && column != numeric[^1] && column.Numbers.All(double.IsInteger)
        );
        var members = spelled.Concat(counters).Concat(dateParts).Append(numbers).OfType<Column>();
        Members = members.Select(column => column.Number).ToHashSet();
        unread = TimeNames.IsTime(numbers?.Name) ? null : spelled.FirstOrDefault();
        rising = numeric is [{ Number: 1 } first, _, ..] && NeverFalls(first) ? first : null;
    }

    /// <summary>Their numbers, from 1.</summary>
    public IReadOnlySet<int> Members { get; }

    public static TimeColumns Find(Table table, ReadOptions options, List<string> notes) =>
        new(DateSpelling.Standardise(table, options, notes).Columns);

    /// <summary>Puts a value for each row on the even grid. The series has any rate that the file's header states.</summary>
    public RawSeries Place(RawSeries series, ReadOptions options, List<string> notes)
    {
        var (trimmed, kept) = Timeline.Trim(series, notes);
        return options.IgnoreTimes
            ? trimmed
            : ReadAxis(kept, rateGiven: options.Rate is not null, notes)?.Place(trimmed, notes) ?? trimmed;
    }

    /// <summary>The times of some rows, or null if the table has none.</summary>
    private TimeAxis? ReadAxis(Range rows, bool rateGiven, List<string> notes)
    {
        if (dates is not null)
        {
            return TimeAxis.FromDates(dates.Columns[0], dates.Dates, rows);
        }

        if (unread is not null && unread.Mostly(IsoTime.IsClock))
        {
            return TimeAxis.FromClock(unread, rows);
        }

        if (unread is not null)
        {
            if (!rateGiven)
            {
                throw new InvalidInputException(
                    $"{unread.Locate(rows.Start.Value)}: times written like {Wording.Quote(unread.Cells[rows.Start])} are not read. "
                        + "Write them like 2024-01-31 or 2024-01-31 14:30, or give --rate if the rows are evenly spaced and oldest first."
                );
            }

            notes.Add($"The times in {unread} were not read, so the rows are taken as evenly spaced and oldest first.");
            return null;
        }

        if (numbers is null && rising is not null)
        {
            notes.Add(
                $"The rows are taken as evenly spaced. If {rising}, which never falls, holds their times, they are not: resample them first."
            );
        }

        if (
            numbers is not null
            && TimeNames.IsTime(numbers.Name)
            && TimeNames.Unit(numbers.Name) is null
            && DateSpelling.MayBeSerials(numbers)
        )
        {
            notes.Add(
                $"The times in {numbers} are taken as plain numbers, with no unit. If they are a spreadsheet's day numbers, name the column \"date\"."
            );
        }

        return numbers is null ? null : TimeAxis.FromNumbers(numbers, rows);
    }

    private static bool NeverFalls(Column column) =>
        !column.Numbers.Zip(column.Numbers.Skip(1)).Any(pair => pair.First > pair.Second);

    private static bool IsRisingIndex(Column column) =>
        column.Number == 1 && (column.Name is "t" || TimeNames.IsIndex(column.Name)) && NeverFalls(column);

    private static bool MayCount(Column column) =>
        column.Number == 1
        || column.Name is null or "t"
        || TimeNames.IsTime(column.Name)
        || TimeNames.IsIndex(column.Name);
}
