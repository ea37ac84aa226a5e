namespace SdeCluster.Formats.Reading.Arrays;

/// <summary>Counts days in the calendars of the CF conventions.</summary>
internal static class CfCalendar
{
    /// <summary>The length of each month in a model's calendar whose years are all alike; null for a real calendar.</summary>
    public static int[]? ModelMonths(string calendar) =>
        calendar switch
        {
            "noleap" or "no_leap" or "365_day" or "365" => [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31],
            "all_leap" or "366_day" or "366" => [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31],
            "360_day" or "360" => [.. Enumerable.Repeat(30, 12)],
            _ => null,
        };

    public static bool IsReal(string calendar) =>
        calendar is "standard" or "gregorian" or "proleptic_gregorian" or "julian" or "utc" or "tai";

    /// <summary>A date of a real calendar, as its Julian day number.</summary>
    public static long RealDay(string calendar, int year, int month, int day)
    {
        // The standard calendar is the Julian one until the reform, which moves an epoch in year 1 by two days.
        var isJulian =
            calendar == "julian"
            || (calendar != "proleptic_gregorian" && (year, month, day).CompareTo((1582, 10, 15)) < 0);

        // Years are counted from March of 4801 BC, so that the leap day comes last and nothing is negative.
        var years = year + 4800 - (month <= 2 ? 1 : 0);
        var months = (month + 9) % 12;
        var days = day + (((153 * months) + 2) / 5) + (365L * years) + (years / 4);
        return isJulian ? days - 32_083 : days - (years / 100) + (years / 400) - 32_045;
    }

    /// <summary>A date of a model's calendar, as the days since the start of its year 0.</summary>
    public static long ModelDay(int[] months, int year, int month, int day) =>
        ((long)year * months.Sum()) + months[..(month - 1)].Sum() + day - 1;

    /// <summary>The month that a model's day is in, counted from the start of its year 0.</summary>
    public static double ModelMonth(int[] months, double day)
    {
        var yearLength = months.Sum();
        var year = Math.Floor(day / yearLength);
        var left = day - (year * yearLength);
        var month = 0;
        while (month < 11 && left >= months[month])
        {
            left -= months[month++];
        }

        return (12 * year) + month;
    }
}
