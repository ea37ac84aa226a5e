using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>What a column's name says about time.</summary>
internal static partial class TimeNames
{
    /// <summary>Whether a name is one of time, such as "year", "time (s)" or "decimal date", and not "sunshine hours".</summary>
    public static bool IsTime(string? name) =>
        Words(name) is [_, ..] words
        && words.All(word => IsTimeWord(word) || UnitOf(word) is not null)
        && words is not ["t" or "s" or "h" or "d" or "min" or "ms" or "us"];

    public static bool IsIndex(string? name) =>
        Words(name) is ["index" or "idx" or "sample" or "row" or "obs" or "id" or "unnamed"];

    /// <summary>The unit that a name states, in the singular.</summary>
    public static string? Unit(string? name) => Words(name).Select(UnitOf).FirstOrDefault(unit => unit is not null);

    private static bool IsTimeWord(string word) =>
        word
            is "t"
                or "time"
                or "times"
                or "timestamp"
                or "date"
                or "datetime"
                or "decimal"
                or "elapsed"
                or "unix"
                or "utc"
                or "in";

    private static string? UnitOf(string word) =>
        word switch
        {
            "year" or "years" or "yr" => "year",
            "month" or "months" => "month",
            "week" or "weeks" => "week",
            "day" or "days" or "d" or "jd" or "mjd" => "day",
            "hour" or "hours" or "hr" or "h" => "hour",
            "minute" or "minutes" or "min" => "minute",
            "second" or "seconds" or "sec" or "secs" or "s" => "second",
            "millisecond" or "milliseconds" or "msec" or "ms" => "millisecond",
            "microsecond" or "microseconds" or "us" or "\u00B5s" => "microsecond",
            _ => null,
        };

    private static string[] Words(string? name) =>
        [.. Word().Matches(name?.ToLowerInvariant() ?? "").Select(word => word.Value)];

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();
}
