using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Times as dates if they have some, and otherwise as numbers in a unit.</summary>
internal sealed record DecodedTimes(double[] Numbers, string Unit, DateTimeOffset[]? Moments = null);

/// <summary>Reads times by units such as "days since 1850-01-01", and a calendar, as the CF conventions have them.</summary>
internal static class CfTime
{
    public static bool HasEpoch(Attributes attributes) =>
        Since.In(attributes.Text(Calibration.Units)) is { IsWholeText: true };

    /// <summary>The times, or null if the units name no epoch.</summary>
    public static DecodedTimes? Decode(double[] times, string units, string? calendar)
    {
        if (
            Since.In(units) is not { IsWholeText: true, HasDate: true } epoch
            || TimeUnits.UpTo(TimeUnits.Year, epoch.Word) is not var (unit, seconds)
        )
        {
            return null;
        }

        // Parts of a second are given in seconds, so that frequencies come out in hertz.
        var plain =
            seconds < 1
                ? new DecodedTimes(Array.ConvertAll(times, time => time * seconds), "second")
                : new DecodedTimes(times, unit);

        if (unit is "month" or "year")
        {
            return OfMonthsOrYears(times, unit, epoch);
        }

        calendar = calendar?.ToLowerInvariant() ?? "standard";
        var elapsed = Array.ConvertAll(times, time => (time * seconds) + epoch.Seconds);
        if (CfCalendar.ModelMonths(calendar) is { } months)
        {
            return OfModelMonths(elapsed, months, epoch) ?? plain;
        }

        return CfCalendar.IsReal(calendar)
            ? plain with
            {
                Moments = Moments(elapsed, CfCalendar.RealDay(calendar, epoch.Year, epoch.Month, epoch.Day)),
            }
            : plain;
    }

    /// <summary>The dates some seconds after a day, or null if any is outside the years 1 to 9999.</summary>
    private static DateTimeOffset[]? Moments(double[] elapsed, long day)
    {
        var lastDay = DateOnly.MaxValue.DayNumber;
        if (
            !Array.TrueForAll(elapsed, seconds =>
                day + (seconds / TimeUnits.Day) >= 0 && day + (seconds / TimeUnits.Day) < lastDay
            )
        )
        {
            return null;
        }

        // Fractions of a day are rounded in the file, and 06:00 must not come out as 05:59:59.9999.
        var resolution = Math.Abs(Spacing.UsualStep(elapsed)) switch
        {
            >= 60 => TimeSpan.TicksPerSecond,
            >= 1 => TimeSpan.TicksPerMillisecond,
            >= 1e-4 => TimeSpan.TicksPerMicrosecond,
            _ => 1,
        };
        DateTimeOffset Moment(double seconds)
        {
            var ticks = (long)Math.Round(seconds * (TimeSpan.TicksPerSecond / resolution)) * resolution;
            return new DateTimeOffset(Math.Max(0, (day * TimeSpan.TicksPerDay) + ticks), TimeSpan.Zero);
        }

        return Array.ConvertAll(elapsed, Moment);
    }

    /// <summary>Writers mean calendar months and years by these units, and often stamp the middle of each.</summary>
    private static DecodedTimes OfMonthsOrYears(double[] times, string unit, Since epoch)
    {
        var first = (12.0 * epoch.Year) + epoch.Month - 1;
        var months = Array.ConvertAll(times, time => first + (unit == "year" ? 12 * time : time));
        return Array.TrueForAll(months, month => double.IsInteger(month - months[0]))
            ? OfMonths(Array.ConvertAll(months, Math.Floor))
            : new DecodedTimes(Array.ConvertAll(months, month => month / 12), "year");
    }

    /// <summary>A model's months are those of the real calendar. Its days are not, so finer times stay numbers.</summary>
    private static DecodedTimes? OfModelMonths(double[] elapsed, int[] lengths, Since epoch)
    {
        var step = Math.Abs(Spacing.UsualStep(elapsed)) / TimeUnits.Day;
        var monthsPerStep = step / lengths.Average();
        if (step < lengths.Min() || Math.Abs(monthsPerStep - Math.Round(monthsPerStep)) > 0.1)
        {
            return null;
        }

        var first = CfCalendar.ModelDay(lengths, epoch.Year, epoch.Month, epoch.Day);
        return OfMonths(
            Array.ConvertAll(elapsed, seconds => CfCalendar.ModelMonth(lengths, first + (seconds / TimeUnits.Day)))
        );
    }

    /// <summary>Whole months, counted from the start of year 0.</summary>
    private static DecodedTimes OfMonths(double[] months)
    {
        var areDates = Array.TrueForAll(months, month => month is >= 12 and < 12 * 9999);
        return new DecodedTimes(
            Array.ConvertAll(months, month => month / 12),
            "year",
            areDates ? Array.ConvertAll(months, month => DateTimeOffset.MinValue.AddMonths((int)month - 12)) : null
        );
    }
}
