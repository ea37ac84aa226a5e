using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The evenly spaced times of a series.</summary>
/// <param name="Rate">Samples per unit of time.</param>
/// <param name="Unit">The unit in the singular, if the file tells it.</param>
/// <param name="Labels">The time of each sample, oldest first.</param>
/// <param name="NewestFirst">Whether the file has them in the opposite order.</param>
internal sealed record TimeAxis(double Rate, string? Unit, IReadOnlyList<string> Labels, bool NewestFirst)
{
    public static TimeAxis FromDates(Column column, string[] dates, Range rows)
    {
        var moments = dates[rows].Select((date, i) => IsoTime.Parse(date) ?? throw Unreadable(column, rows.Start.Value + i, date));
        var scale = CalendarScale.Of([.. moments]);
        return Evenly(scale.Positions, scale.Unit, Array.ConvertAll(dates[rows], IsoTime.Label), column, rows);
    }

    public static TimeAxis FromNumbers(Column column, Range rows)
    {
        var times = column.Numbers[rows];
        if (Array.FindIndex(times, time => !double.IsFinite(time)) is >= 0 and var bad)
        {
            throw Unreadable(column, rows.Start.Value + bad, column.Cells[rows][bad]);
        }

        var mayBeYears = (column.Name is null || TimeNames.IsTime(column.Name)) && times.All(time => time is >= 1500 and <= 2200);
        var unit = TimeNames.IsTime(column.Name) ? TimeNames.Unit(column.Name) : null;
        var labels = Array.ConvertAll(column.Cells[rows], cell => cell.Replace(',', '.'));
        return Evenly(times, unit ?? (mayBeYears ? "year" : null), labels, column, rows);
    }

    private static TimeAxis Evenly(double[] times, string? unit, string[] labels, Column column, Range rows)
    {
        if (times.Length < 2)
        {
            return new TimeAxis(1, null, labels, NewestFirst: false);
        }

        if (Spacing.FirstUneven(times) is > 0 and var i)
        {
            var cause = times[i] == times[i - 1]
                ? $"the time {labels[i]} is repeated. Keep one row for each time"
                : $"the sampling is uneven, where {labels[i]} follows {labels[i - 1]}. Sort the rows, add any that are absent, or resample to even times";
            throw new InvalidInputException(
                $"{column.Locate(rows.Start.Value + i)}: {cause}. To take the rows as evenly spaced anyway, remove the time column.");
        }

        var newestFirst = times[^1] < times[0];
        if (newestFirst)
        {
            Array.Reverse(labels);
        }

        return new TimeAxis(Spacing.Rate(times), unit, labels, newestFirst);
    }

    private static InvalidInputException Unreadable(Column column, int row, string text) =>
        new($"{column.Locate(row)}: {Wording.Quote(text)} is not a valid time. Write it like the other times, or remove the row if it is not a sample.");
}
