using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Times as dates if they have some, and otherwise as numbers in a unit.</summary>
internal sealed record DecodedTimes(double[] Numbers, string Unit, DateTimeOffset?[]? Moments = null);

/// <summary>Reads times by units such as "days since 1850-01-01", and a calendar, as the CF conventions have them.</summary>
internal static class CfTime
{
    public static bool HasEpoch(Attributes attributes) =>
        attributes.Text(Calibration.Units) is var units
        && (Since.In(units) is { IsWholeText: true } || units?.Contains(" as %Y", StringComparison.Ordinal) == true);

    /// <summary>The times, or null if the units name no epoch.</summary>
    public static DecodedTimes? Decode(double[] times, string units, string? calendar)
    {
        calendar = calendar?.ToLowerInvariant() ?? "standard";

        // CDO's absolute times are dates written as numbers.
        var lengths = CfCalendar.ModelMonths(calendar);
        static int Digits(double time, int place) => (int)(time / place % 100);
        long DayOf(double time) =>
            lengths is null
                ? CfCalendar.RealDay(calendar, (int)(time / 10_000), Digits(time, 100), Digits(time, 1))
                : CfCalendar.ModelDay(
                    lengths,
                    (int)(time / 10_000),
                    Math.Clamp(Digits(time, 100), 1, 12),
                    Digits(time, 1)
                );
        (times, units) = units switch
        {
            "day as %Y%m%d.%f" => (
                Array.ConvertAll(times, time => DayOf(time) - DayOf(20000101) + (time % 1)),
                "days since 2000-01-01"
            ),
            "month as %Y%m.%f" => (
                Array.ConvertAll(times, time => (12.0 * (int)(time / 100)) + Digits(time, 1) - 1),
                "months since 0000-01"
            ),
            "year as %Y.%f" => (times, "years since 0000-01"),
            _ => (times, units),
        };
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

        if (lengths is not null)
        {
            return OfModelMonths(Array.ConvertAll(times, time => (time * seconds) + epoch.Seconds), lengths, epoch)
                ?? plain;
        }

        var days =
            CfCalendar.RealDay("standard", 1970, 1, 1)
            - CfCalendar.RealDay(calendar, epoch.Year, epoch.Month, epoch.Day);
        var moments = new Epoch(
            unit,
            DateTimeOffset.UnixEpoch,
            ((days * TimeUnits.Day) - epoch.Seconds) / seconds
        ).Moments(times);
        return CfCalendar.IsReal(calendar) && !moments.Contains(null) ? plain with { Moments = moments } : plain;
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
        // Steps that are all alike are months only if they are the mean month.
        var areAlike =
            step > 0
            && Spacing
                .SomeSteps(elapsed)
                .Average(other => Math.Abs((Math.Abs(other) / TimeUnits.Day) - step) < 1e-6 ? 1 : 0) > 0.9;
        if (step < lengths.Min() || Math.Abs(monthsPerStep - Math.Round(monthsPerStep)) > (areAlike ? 1e-4 : 0.1))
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
            areDates ? [.. months.Select(month => DateTimeOffset.MinValue.AddMonths((int)month - 12))] : null
        );
    }
}
