using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Dates held in one column, or spread over neighbours: date and clock, or year, month, day and finer parts.</summary>
/// <param name="Columns">The columns that hold them.</param>
/// <param name="Dates">The date of each row, as text for <see cref="IsoTime.Parse"/>.</param>
internal sealed record DateColumns(IReadOnlyList<Column> Columns, string[] Dates)
{
    public static DateColumns? Find(IReadOnlyList<Column> columns) =>
        Enumerable
            .Range(0, columns.Count)
            .Select(start => StartingAt(columns, start))
            .FirstOrDefault(dates => dates is not null)
            ?.WithClock(columns);

    private static DateColumns? StartingAt(IReadOnlyList<Column> columns, int start)
    {
        var column = columns[start];
        if (column.Mostly(cell => IsoTime.Parse(cell) is not null))
        {
            return new([column], column.Cells);
        }

        if (columns.Count == 1 || !(TimeNames.IsTime(column.Name) || (start == 0 && column.Name is null)))
        {
            return null;
        }

        if (column.Cells.All(cell => IsoTime.Parse(IsoTime.Expand(cell)) is not null))
        {
            return new([column], Array.ConvertAll(column.Cells, IsoTime.Expand));
        }

        var years = new DateColumns([column], column.Cells);
        return Holds(column, "year", 1000, 2999) && years.With(columns, "month", 1, 12, "-") is { } months
            ? months.With(columns, "day", 1, 31, "-")?.WithHours(columns) ?? months
            : null;
    }

    private static bool Holds(Column column, string unit, int least, int most) =>
        (column.Name is null || TimeNames.Unit(column.Name) == unit)
        && column.Numbers.All(number => double.IsInteger(number) && number >= least && number <= most);

    private DateColumns WithClock(IReadOnlyList<Column> columns) =>
        Next(columns) is { } next && next.Mostly(IsoTime.IsClock) && !Dates[0].Contains(':') ? Join(next, " ") : this;

    private DateColumns WithHours(IReadOnlyList<Column> columns)
    {
        // An unnamed column of small whole numbers is as likely to be data.
        DateColumns? Named(DateColumns dates, string unit, int most, string mark) =>
            dates.Next(columns)?.Name is null ? null : dates.With(columns, unit, 0, most, mark);
        if (Named(this, "hour", 23, " ") is not { } hours)
        {
            return this;
        }

        return Named(hours, "minute", 59, ":") is { } minutes
            ? Named(minutes, "second", 59, ":") ?? minutes
            : hours with
            {
                Dates = Array.ConvertAll(hours.Dates, date => date + ":00"),
            };
    }

    /// <summary>Adds the next column as a finer part of the date, if it is named so or the dates repeat without it.</summary>
    private DateColumns? With(IReadOnlyList<Column> columns, string unit, int least, int most, string mark) =>
        Next(columns) is { } next
        && next.Number < columns.Count
        && Holds(next, unit, least, most)
        && (next.Name is not null || Dates.Distinct().Count() < Dates.Length)
            ? Join(next, mark)
            : null;

    private Column? Next(IReadOnlyList<Column> columns) => columns.ElementAtOrDefault(Columns[^1].Number);

    private DateColumns Join(Column next, string mark) =>
        new([.. Columns, next], [.. Dates.Zip(next.Cells, (date, part) => date + mark + part.PadLeft(2, '0'))]);
}
