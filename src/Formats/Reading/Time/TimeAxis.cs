using System.Globalization;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The even grid that the times of some rows lie on.</summary>
/// <param name="Rate">Samples per unit of time.</param>
/// <param name="Unit">The unit in the singular, if the file tells it.</param>
/// <param name="Labels">The time of each point of the grid, in the file's order.</param>
/// <param name="Slots">The point of the grid that each row is at. Absent rows leave some out.</param>
/// <param name="NewestFirst">Whether the times fall.</param>
internal sealed record TimeAxis(double Rate, string? Unit, string[] Labels, int[] Slots, bool NewestFirst)
{
    /// <summary>The label of an absent time, which is some steps into a gap of some steps after a row.</summary>
    public delegate string Between(int row, int step, int steps);

    public static TimeAxis FromDates(Column column, string[] dates, Range rows)
    {
        DateTimeOffset[] moments =
        [
            .. dates[rows]
                .Select((date, i) => IsoTime.Parse(date) ?? throw Unreadable(column, rows.Start.Value + i, date)),
        ];
        var scale = CalendarScale.Of(moments);
        var labels = Array.ConvertAll(dates[rows], IsoTime.Label);
        return Evenly(
            scale.Positions,
            scale.Unit,
            labels,
            i => column.Locate(rows.Start.Value + i),
            (row, step, steps) =>
                IsoTime.Like(
                    labels[row],
                    scale.Advance(moments[row], (scale.Positions[row + 1] - scale.Positions[row]) * step / steps)
                )
        );
    }

    /// <summary>Times of day without a date, which may pass midnight.</summary>
    public static TimeAxis FromClock(Column column, Range rows)
    {
        const double Day = 86400;
        var cells = column.Cells[rows];
        double[] seconds =
        [
            .. cells.Select(
                (cell, i) => IsoTime.ClockSeconds(cell) ?? throw Unreadable(column, rows.Start.Value + i, cell)
            ),
        ];
        for (var i = 1; i < seconds.Length; i++)
        {
            seconds[i] -= Day * Math.Round((seconds[i] - seconds[i - 1]) / Day);
        }

        var scale = CalendarScale.Of(Array.ConvertAll(seconds, DateTimeOffset.UnixEpoch.AddSeconds));
        return Evenly(
            scale.Positions,
            scale.Unit,
            cells,
            i => column.Locate(rows.Start.Value + i),
            (row, step, steps) =>
                DateTime
                    .UnixEpoch.AddSeconds(seconds[row] + ((seconds[row + 1] - seconds[row]) * step / steps))
                    .ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture)
        );
    }

    public static TimeAxis FromNumbers(Column column, Range rows)
    {
        var times = column.Numbers[rows];
        if (Array.FindIndex(times, time => !double.IsFinite(time)) is >= 0 and var bad)
        {
            throw Unreadable(column, rows.Start.Value + bad, column.Cells[rows][bad]);
        }

        var mayBeTime = column.Name is null || TimeNames.IsTime(column.Name);
        var likely =
            times.All(time => time is >= 1500 and <= 2200) ? "year"
            : times.All(time => time is >= 1e9 and <= 4e9) ? "second"
            : null;
        var unit = TimeNames.IsTime(column.Name) ? TimeNames.Unit(column.Name) : null;
        var labels = Array.ConvertAll(column.Cells[rows], cell => cell.Replace(',', '.'));
        return Evenly(
            times,
            unit ?? (mayBeTime ? likely : null),
            labels,
            i => column.Locate(rows.Start.Value + i),
            NumberBetween(times)
        );
    }

    public static Between NumberBetween(double[] times) =>
        (row, step, steps) =>
            (times[row] + ((times[row + 1] - times[row]) * step / steps)).ToString("G13", CultureInfo.InvariantCulture);

    public static TimeAxis Evenly(
        double[] times,
        string? unit,
        string[] labels,
        Func<int, string> locate,
        Between between
    )
    {
        if (times.Length < 2)
        {
            return new TimeAxis(1, null, labels, [0], NewestFirst: false);
        }

        var (slots, i) = Spacing.Grid(times);
        if (i > 0)
        {
            var cause =
                times[i] == times[i - 1]
                    ? $"the time {labels[i]} is repeated. Keep one row for each time"
                    : $"the sampling is uneven, where {labels[i]} follows {labels[i - 1]}. Sort the rows, keep a stretch without long gaps, or resample to even times";
            throw new InvalidInputException(
                $"{locate(i)}: {cause}. To take the rows as evenly spaced anyway, add --ignore-times."
            );
        }

        var grid = new string[slots[^1] + 1];
        for (var row = 0; row < slots.Length; row++)
        {
            grid[slots[row]] = labels[row];
            var steps = row + 1 < slots.Length ? slots[row + 1] - slots[row] : 0;
            for (var step = 1; step < steps; step++)
            {
                grid[slots[row] + step] = between(row, step, steps);
            }
        }

        return new TimeAxis(Spacing.Rate(times, slots), unit, grid, slots, times[^1] < times[0]);
    }

    /// <summary>Puts the rows' values on the grid, oldest first.</summary>
    public RawSeries Place(RawSeries series, List<string> notes)
    {
        var values = new double[Labels.Length];
        Array.Fill(values, double.NaN);
        for (var row = 0; row < Slots.Length; row++)
        {
            values[Slots[row]] = series.Values[row];
        }

        if (values.Length > Slots.Length)
        {
            var first = Enumerable.Range(0, Slots.Length).First(row => Slots[row] != row);
            notes.Add(
                $"The file has no row for {Wording.Count(values.Length - Slots.Length, "time")}, such as {Labels[first]}. Absent times count as missing values."
            );
        }

        string[] times = [.. Labels];
        if (NewestFirst)
        {
            Array.Reverse(values);
            Array.Reverse(times);
            notes.Add("The file runs from newest to oldest, so its order was reversed.");
        }

        return series with
        {
            Values = values,
            Rate = Rate,
            Unit = Unit,
            Times = times,
        };
    }

    private static InvalidInputException Unreadable(Column column, int row, string text) =>
        new(
            $"{column.Locate(row)}: {Wording.Quote(text)} is not a valid time. Write it like the other times, or remove the row if it is not a sample."
        );
}
