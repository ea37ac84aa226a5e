using System.Globalization;
using SdeCluster.Formats.Reading.Sources;
using SdeCluster.Formats.Reading.Time;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Json;

/// <summary>
/// JavaScript and pandas write dates as Unix milliseconds. From 2001 on their size gives them away, as in any table.
/// Earlier ones are smaller, and are known by being round.
/// </summary>
internal static class JsonDates
{
    private const double Year2001 = 1e12;
    private const double Year2286 = 1e13;

    /// <summary>Below this, a number may be Unix seconds.</summary>
    private const double LeastMilliseconds = 1e10;

    private const long Minute = 1000 * (long)TimeUnits.Minute;
    private const long Day = 1000 * (long)TimeUnits.Day;

    public static NamedCells Spell(NamedCells column, bool isFirst, ReadOptions options, List<string> notes)
    {
        var mayBeTime = column.Name is null
            ? isFirst
            : TimeNames.MentionsTime(column.Name) && TimeNames.Unit(column.Name) is null;
        if (
            !mayBeTime
            || options.TimeFormat is not null
            || options.TimeUnit is not null
            || !Array.TrueForAll(column.Cells, IsWholeMinute)
        )
        {
            return column;
        }

        var times = Array.ConvertAll(column.Cells, cell => long.Parse(cell, CultureInfo.InvariantCulture));
        if (times.Min() >= Year2001 || times.Max(Math.Abs) < LeastMilliseconds)
        {
            return column;
        }

        var pattern = Array.TrueForAll(times, time => time % Day == 0) ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mmZ";
        var dates = Array.ConvertAll(times, time =>
            DateTime.UnixEpoch.AddMilliseconds(time).ToString(pattern, CultureInfo.InvariantCulture)
        );
        notes.Add(
            $"The times were read as Unix milliseconds, the first being {dates[0]}. If they are not, add {Setting.TimeFormat.Is("number")}."
        );
        return column with { Cells = dates };
    }

    private static bool IsWholeMinute(string cell) =>
        long.TryParse(cell, CultureInfo.InvariantCulture, out var time)
        && time > -Year2286
        && time < Year2286
        && time % Minute == 0;
}
