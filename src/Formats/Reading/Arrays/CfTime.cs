using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Times as dates if they have some, and otherwise as numbers in a unit.</summary>
internal sealed record DecodedTimes(double[] Numbers, string Unit, DateTimeOffset[]? Moments = null);

/// <summary>Reads times by units such as "days since 1850-01-01", and a calendar, as the CF conventions have them.</summary>
internal static partial class CfTime
{
    private const double Day = 86400;

    public static bool HasEpoch(Attributes attributes) => Since().IsMatch(attributes.Text(Calibration.Units) ?? "");

    /// <summary>The times, or null if the units name no epoch.</summary>
    public static DecodedTimes? Decode(double[] times, string units, string? calendar)
    {
        if (Epoch.Parse(units) is not { } epoch || UnitOf(units.Trim().Split(' ')[0]) is not var (unit, seconds))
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
        if (!Array.TrueForAll(elapsed, seconds => day + (seconds / Day) >= 0 && day + (seconds / Day) < lastDay))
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
    private static DecodedTimes OfMonthsOrYears(double[] times, string unit, Epoch epoch)
    {
        var first = (12.0 * epoch.Year) + epoch.Month - 1;
        var months = Array.ConvertAll(times, time => first + (unit == "year" ? 12 * time : time));
        return Array.TrueForAll(months, month => double.IsInteger(month - months[0]))
            ? OfMonths(Array.ConvertAll(months, Math.Floor))
            : new DecodedTimes(Array.ConvertAll(months, month => month / 12), "year");
    }

    /// <summary>A model's months are those of the real calendar. Its days are not, so finer times stay numbers.</summary>
    private static DecodedTimes? OfModelMonths(double[] elapsed, int[] lengths, Epoch epoch)
    {
        var step = Math.Abs(Spacing.UsualStep(elapsed)) / Day;
        var monthsPerStep = step / lengths.Average();
        if (step < lengths.Min() || Math.Abs(monthsPerStep - Math.Round(monthsPerStep)) > 0.1)
        {
            return null;
        }

        var first = CfCalendar.ModelDay(lengths, epoch.Year, epoch.Month, epoch.Day);
        return OfMonths(Array.ConvertAll(elapsed, seconds => CfCalendar.ModelMonth(lengths, first + (seconds / Day))));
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

    /// <summary>A unit's name in the singular, and its length in seconds.</summary>
    private static (string Name, double Seconds)? UnitOf(string word) =>
        word.ToLowerInvariant() switch
        {
            "nanoseconds" or "nanosecond" or "ns" => ("nanosecond", 1e-9),
            "microseconds" or "microsecond" or "us" => ("microsecond", 1e-6),
            "milliseconds" or "millisecond" or "msec" or "ms" => ("millisecond", 1e-3),
            "seconds" or "second" or "secs" or "sec" or "s" => ("second", 1),
            "minutes" or "minute" or "mins" or "min" => ("minute", 60),
            "hours" or "hour" or "hrs" or "hr" or "h" => ("hour", 3600),
            "days" or "day" or "d" => ("day", Day),
            "weeks" or "week" => ("week", 7 * Day),
            "months" or "month" => ("month", 365.25 * Day / 12),
            "years" or "year" or "yr" or "common_years" => ("year", 365.25 * Day),
            _ => null,
        };

    [GeneratedRegex(
        @"^\s*\w+\s+since\s+(?<year>-?[0-9]{1,4})(-(?<month>[0-9]{1,2})(-(?<day>[0-9]{1,2}))?)?"
            + @"([T ]+(?<hour>[0-9]{1,2})(:(?<minute>[0-9]{1,2})(:(?<second>[0-9]{1,2}(\.[0-9]*)?))?)?)?"
            + @"\s*(Z|UTC|GMT)?\s*((?<sign>[-+])?(?<zoneHour>[0-9]{1,2})(:?(?<zoneMinute>[0-9]{2}))?)?\s*(Z|UTC|GMT)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Since();

    /// <summary>A date, and the seconds from its midnight in UTC.</summary>
    private sealed record Epoch(int Year, int Month, int Day, double Seconds)
    {
        public static Epoch? Parse(string units)
        {
            var match = Since().Match(units);
            double Part(string name, double absent = 0) =>
                match.Groups[name] is { Success: true } part
                    ? double.Parse(part.Value, CultureInfo.InvariantCulture)
                    : absent;
            var month = (int)Part("month", 1);
            var day = (int)Part("day", 1);
            if (!match.Success || month is < 1 or > 12 || day is < 1 or > 31)
            {
                return null;
            }

            var clock = (3600 * Part("hour")) + (60 * Part("minute")) + Part("second");
            var zone = (3600 * Part("zoneHour")) + (60 * Part("zoneMinute"));
            return new Epoch(
                (int)Part("year"),
                month,
                day,
                match.Groups["sign"].Value == "-" ? clock + zone : clock - zone
            );
        }
    }
}
