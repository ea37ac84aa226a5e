using System.Globalization;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Reads times without a date: clocks such as 2:30 PM, and durations such as 1 day, 02:00:00 or PT1.5S.</summary>
internal static partial class Clocks
{
    public static bool Is(string cell) => Seconds(cell) is not null;

    /// <summary>The seconds since midnight, or since the start.</summary>
    /// <param name="cell">The time.</param>
    /// <param name="minutesFirst">Whether 14:30 is minutes and seconds. 14:30.5 always is.</param>
    public static double? Seconds(string cell, bool minutesFirst = false)
    {
        if (IsoTime.IsClock(cell))
        {
            return OfDigits(cell, minutesFirst);
        }

        if (Duration().Match(cell.Trim('\'')) is { Success: true, Groups: var parts })
        {
            var clock = parts["clock"].Success ? OfDigits(parts["clock"].Value, minutesFirst) : 0;
            double Part(string name) => parts[name].Success ? Number(parts[name].Value) : 0;
            var rest = clock + (TimeUnits.Hour * Part("h")) + (TimeUnits.Minute * Part("m")) + Part("s");
            return (parts["minus"].Success ? -1 : 1) * ((TimeUnits.Day * Part("days")) + rest);
        }

        return Stamp.Of(cell) is { Date: "", Clock: not "" and var text } ? OfDigits(text, minutesFirst: false) : null;
    }

    /// <summary>Whether a time is written as one that has run since a start, which no clock on a wall shows.</summary>
    public static bool IsDuration(string cell) => !IsoTime.IsClock(cell.Trim('\'')) && Duration().IsMatch(cell);

    /// <summary>Whether a time is like 14:30, which may be hours and minutes or minutes and seconds.</summary>
    public static bool IsDoubtful(string cell) => TwoParts().IsMatch(cell);

    private static double OfDigits(string clock, bool minutesFirst)
    {
        var seconds = 0.0;
        foreach (var part in clock.AsSpan().Split(':'))
        {
            seconds = (60 * seconds) + Number(clock[part]);
        }

        return !minutesFirst && IsDoubtful(clock) ? 60 * seconds : seconds;
    }

    private static double Number(string text) => double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);

    [GeneratedRegex("^'?[0-9]+:[0-9]{2}'?$")]
    private static partial Regex TwoParts();

    [GeneratedRegex(
        @"^((?<days>-?[0-9]{1,6}) ?(days?|d),? \+?(?<clock>[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?)|(?<days>[0-9]{1,6}) days?"
            + @"|(?<minus>-)?((?<days>[0-9]{1,3})\.(?<clock>[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?)"
            + @"|\+?(?<clock>[0-9]{1,6}:[0-9]{2}(:[0-9]{2})?([.,][0-9]+)?)"
            + @"|P((?<days>[0-9]{1,6})D)?T(?=[0-9])((?<h>[0-9]{1,6})H)?((?<m>[0-9]{1,6})M)?((?<s>[0-9]{1,9}(\.[0-9]+)?)S)?"
            + @"|((?<h>[0-9]{1,6})h ?)?(?<m>[0-9]{1,6})m(in)? ?(?<s>[0-9]{1,2}(\.[0-9]+)?)s|(?<h>[0-9]{1,6})h ?(?<m>[0-9]{1,2})(m|min)?))$"
    )]
    private static partial Regex Duration();
}
