namespace SdeCluster.Formats.Reading.Time;

/// <summary>Dates as numbers, on the scales where they are even though the time between them is not: months and weekdays.</summary>
internal static class CalendarScale
{
    private const int WorkingDays = 5;

    /// <summary>A number for each date, on the scale that suits them.</summary>
    public static double[] Positions(DateTimeOffset[] moments)
    {
        var seconds = Array.ConvertAll(moments, moment => (moment - moments[0]).TotalSeconds);
        var step = Math.Abs(Spacing.UsualStep(seconds));
        return FollowsMonths(moments, step) ? Array.ConvertAll(moments, MonthNumber)
            : FollowsWeekdays(moments, step) ? Array.ConvertAll(moments, WeekdayNumber)
            : seconds;
    }

    /// <summary>Whether the dates keep to one part of the month, as its first or last working days do.</summary>
    public static bool FollowsMonths(IEnumerable<DateTimeOffset> moments, double step) =>
        step >= 28 * TimeUnits.Day && moments.Max(moment => moment.Day) - moments.Min(moment => moment.Day) <= 6;

    public static bool FollowsWeekdays(IEnumerable<DateTimeOffset> moments, double step) =>
        step == TimeUnits.Day
        && moments.All(moment => moment.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))
        && moments.Count() > WorkingDays;

    public static double MonthNumber(DateTimeOffset moment) => (12 * moment.Year) + moment.Month - 1;

    /// <summary>The month's number, with the share of it that has passed.</summary>
    public static double Months(DateTimeOffset moment) =>
        MonthNumber(moment)
        + ((moment.Day - 1 + moment.TimeOfDay.TotalDays) / DateTime.DaysInMonth(moment.Year, moment.Month));

    public static double WeekdayNumber(DateTimeOffset moment)
    {
        // Day 0, the first of January of year 1, is a Monday.
        var (weeks, days) = Math.DivRem(DateOnly.FromDateTime(moment.DateTime).DayNumber, 7);
        return (WorkingDays * weeks) + days;
    }

    /// <summary>The same time of day as a moment's, on the weekday with a given number.</summary>
    public static DateTimeOffset OnWeekday(DateTimeOffset moment, double number)
    {
        var (weeks, days) = Math.DivRem((int)Math.Round(number), WorkingDays);
        return moment.AddDays((7 * weeks) + days - DateOnly.FromDateTime(moment.DateTime).DayNumber);
    }
}
