using System.Globalization;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The weeks of health statistics, which start on Sunday, and so give 53 weeks to other years than ISO 8601 does.</summary>
internal static class EpidemicWeeks
{
    /// <summary>Dates like 2014-W53. If one has a week that ISO 8601 lacks, all become the ISO week of their Monday.</summary>
    public static string[] Resolve(string[] dates, List<string> notes)
    {
        if (
            Array.Find(dates, date => date.EndsWith("-W53", StringComparison.Ordinal) && IsoTime.Parse(date) is null)
            is not { } odd
        )
        {
            return dates;
        }

        notes.Add(
            $"ISO 8601 has no week {odd}, so the weeks were taken to start on Sunday, the first being the one with 4 January."
        );
        return Array.ConvertAll(dates, date => date is "" ? date : AsIsoWeek(date));
    }

    private static string AsIsoWeek(string date)
    {
        var fourth = new DateOnly(int.Parse(date.AsSpan(0, 4), CultureInfo.InvariantCulture), 1, 4);
        var week = int.Parse(date.AsSpan(6), CultureInfo.InvariantCulture);
        var monday = fourth.AddDays(1 - (int)fourth.DayOfWeek + (7 * (week - 1)));
        return $"{ISOWeek.GetYear(monday)}-W{ISOWeek.GetWeekOfYear(monday):00}";
    }
}
