namespace SdeCluster.Formats.Reading.Time;

/// <summary>Times that are dates, counted in seconds since the midnight before one of them.</summary>
internal sealed class DateAxis : TimeAxis
{
    private readonly DateTimeOffset?[] moments;
    private readonly DateTimeOffset origin;
    private readonly Func<int, DatedTime> shown;

    /// <param name="moments">Each row's moment, if it has one.</param>
    /// <param name="shown">Its time as it is shown; or null, to write the moment out.</param>
    /// <param name="locate">Where it is.</param>
    public DateAxis(DateTimeOffset?[] moments, Func<int, DatedTime>? shown, Func<int, string> locate)
        : base(Seconds(moments), "second", locate)
    {
        this.moments = moments;
        origin = Origin(moments);
        var style = Style(moments);
        this.shown = shown ?? (row => DatedTime.Like(style, moments[row]!.Value));
    }

    /// <summary>The unit that the user wants the rate in.</summary>
    public string? Wanted { get; init; }

    /// <summary>The unit that the file counts in, such as weeks.</summary>
    public string? Natural { get; init; }

    public override SampleTime TimeOf(int row) => shown(row);

    public override SampleTime TimeAt(int row, double time)
    {
        // The grid of a long step may reach past either end of the calendar.
        var ticks = origin.UtcTicks + (Int128)Math.Round(time * 1e6) * TimeSpan.TicksPerMicrosecond;
        var inCalendar = Int128.Clamp(ticks, TimeSpan.TicksPerDay, DateTime.MaxValue.Ticks - TimeSpan.TicksPerDay);
        var moment = new DateTimeOffset((long)inCalendar, TimeSpan.Zero);
        return DatedTime.Like(shown(row).Label, moment.ToOffset(At(row).Offset));
    }

    public override (string? Name, double Length) UnitFor(double step) =>
        (Wanted ?? Natural) is { } unit ? (unit, TimeUnits.Seconds(unit)!.Value) : TimeUnits.ForStep(step);

    public override Scale ScaleOf(Observations samples)
    {
        var step = Spacing.UsualStep(samples.Times);
        var dates = samples.Rows.Select(At);
        if (CalendarScale.FollowsMonths(dates, step))
        {
            var first = CalendarScale.MonthNumber(At(samples.Rows[0]));
            double Years(DateTimeOffset date) => (CalendarScale.MonthNumber(date) - first) / 12;
            return new Scale([.. dates.Select(Years)], "year", (row, position) =>
                DatedTime.Like(shown(row).Label, At(row).AddMonths((int)Math.Round(12 * (position - Years(At(row))))))
            );
        }

        if (Wanted is null && CalendarScale.FollowsWeekdays(dates, step))
        {
            return new Scale([.. dates.Select(CalendarScale.WeekdayNumber)], "weekday", (row, position) =>
                DatedTime.Like(shown(row).Label, CalendarScale.OnWeekday(At(row), position))
            );
        }

        return Elapsed(samples, step);
    }

    /// <summary>The scale of calendar years, on which every month is a twelfth. A position is labelled by its month.</summary>
    public Scale Years(Observations samples) =>
        new([.. samples.Rows.Select(row => CalendarScale.Months(At(row)) / 12)], "year", (_, position) =>
        {
            var months = (int)Math.Clamp(Math.Floor((12 * position) + 1e-6) - 12, 0, (12 * 9999) - 1);
            return DatedTime.Like("0001-01", DateTimeOffset.MinValue.AddMonths(months));
        });

    private static DateTimeOffset Origin(DateTimeOffset?[] moments) =>
        Array.Find(moments, moment => moment?.Year > 1) is { } first ? first - first.TimeOfDay : default;

    private static double[] Seconds(DateTimeOffset?[] moments)
    {
        var origin = Origin(moments);
        return Array.ConvertAll(moments, moment => (moment - origin)?.TotalSeconds ?? double.NaN);
    }

    /// <summary>A label with as much detail as some moments need.</summary>
    private static string Style(DateTimeOffset?[] moments) =>
        moments.Any(moment => moment?.Offset.Ticks is not (0 or null)) ? "0001-01-01T00:00Z"
        : moments.Any(moment => moment?.TimeOfDay.Ticks > 0) ? "0001-01-01T00:00"
        : "0001-01-01";

    private DateTimeOffset At(int row) => moments[row]!.Value;
}
