namespace SdeCluster.Formats.Reading.Time;

/// <summary>Dates as numbers, on the scale where they are evenly spaced: calendar months, weekdays or elapsed time.</summary>
/// <param name="Positions">A number for each date.</param>
/// <param name="Unit">The unit of the numbers.</param>
internal sealed record CalendarScale(double[] Positions, string Unit)
{
    private const double Day = 86400;

    public static CalendarScale Of(DateTimeOffset[] moments)
    {
        var seconds = Array.ConvertAll(moments, moment => (moment - moments[0]).TotalSeconds);
        var step = Math.Abs(Spacing.UsualStep(seconds));
        if (step >= 28 * Day && FollowsMonths(moments))
        {
            return new(
                Array.ConvertAll(moments, moment => moment.Year - moments[0].Year + ((moment.Month - 1) / 12.0)),
                "year"
            );
        }

        if (
            step == Day
            && moments.All(moment => moment.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))
            && moments.Length > 5
        )
        {
            return new(Array.ConvertAll(moments, WeekdayNumber), "weekday");
        }

        var (length, unit) = step switch
        {
            >= 0.9 * Day => (Day, "day"),
            >= 0.9 * 3600 => (3600.0, "hour"),
            >= 0.9 * 60 => (60.0, "minute"),
            _ => (1.0, "second"),
        };
        return new(Array.ConvertAll(seconds, second => second / length), unit);
    }

    /// <summary>The moment that lies a distance on this scale after another.</summary>
    public DateTimeOffset Advance(DateTimeOffset moment, double distance)
    {
        if (Unit == "weekday")
        {
            var (weeks, days) = Math.DivRem((int)Math.Round(WeekdayNumber(moment) + distance), 5);
            return moment.AddDays((7 * weeks) + days - DateOnly.FromDateTime(moment.DateTime).DayNumber);
        }

        return Unit == "year"
            ? moment.AddMonths((int)Math.Round(12 * distance))
            : moment.AddSeconds(
                Math.Round(
                    distance
                        * Unit switch
                        {
                            "day" => Day,
                            "hour" => 3600,
                            "minute" => 60,
                            _ => 1,
                        },
                    6
                )
            );
    }

    /// <summary>Whether the dates keep to one part of the month, as its first or last working days do.</summary>
    private static bool FollowsMonths(DateTimeOffset[] moments) =>
        moments.Max(moment => moment.Day) - moments.Min(moment => moment.Day) <= 6;

    private static double WeekdayNumber(DateTimeOffset moment)
    {
        // Day 0, the first of January of year 1, is a Monday.
        var (weeks, days) = Math.DivRem(DateOnly.FromDateTime(moment.DateTime).DayNumber, 7);
        return (5 * weeks) + days;
    }
}
