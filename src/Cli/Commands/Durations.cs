using System.Globalization;
using SdeCluster.Formats.Reading.Time;

namespace SdeCluster.Cli.Commands;

/// <summary>Reads lengths of time such as 90s, 10m, 2h and 30d.</summary>
internal static class Durations
{
    /// <summary>Null unless it is a number and a unit from seconds to days.</summary>
    public static double? Seconds(string text)
    {
        var number = string.Concat(text.TakeWhile(letter => !char.IsLetter(letter)));
        var unit = text[number.Length..];
        return
            double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            && TimeUnits.UpTo(TimeUnits.Day, unit is "m" or "M" ? "minute" : unit) is (_, >= 1 and var seconds)
            ? count * seconds
            : null;
    }
}
