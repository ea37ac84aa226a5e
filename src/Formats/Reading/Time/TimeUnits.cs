using System.Globalization;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>The units of time, their spellings and their lengths in seconds.</summary>
internal static partial class TimeUnits
{
    public const double Minute = 60;
    public const double Hour = 3600;
    public const double Day = 86400;
    public const double Year = 365.25 * Day;

    /// <summary>A step a little short of a unit, as jitter leaves it, still counts in that unit.</summary>
    private const double Nearly = 0.9;

    private static readonly (string Name, double Seconds, string[] Spellings)[] Known =
    [
        ("nanosecond", 1e-9, ["ns", "nsec", "nsecs", "nanos", "nanosec"]),
        ("microsecond", 1e-6, ["us", "\u00B5s", "\uFFFDs", "\u03BCs", "usec", "micros"]),
        ("millisecond", 1e-3, ["ms", "msec", "msecs", "millis"]),
        ("second", 1, ["s", "sec", "secs", "sek"]),
        ("minute", Minute, ["min", "mins"]),
        ("hour", Hour, ["h", "hr", "hrs"]),
        ("day", Day, ["d", "jd", "mjd", "bjd", "hjd", "btjd", "bkjd"]),
        ("week", 7 * Day, ["wk"]),
        ("month", Year / 12, []),
        ("year", Year, ["yr", "yrs", "jahr", "common_years"]),
        ("kyr", 1e3 * Year, ["kyrs", "ky"]),
        ("Myr", 1e6 * Year, ["myrs"]),
    ];

    public static string Names => string.Join(", ", Known.Select(unit => unit.Name));

    /// <summary>The unit that a word of a column's name stands for, in the singular.</summary>
    public static string? OfWord(string word) =>
        Array
            .Find(Known, unit =>
                unit.Spellings.Append(unit.Name)
                    .Append(unit.Name + "s")
                    .Contains(word, StringComparer.OrdinalIgnoreCase)
            )
            .Name;

    /// <summary>The unit that a word stands for and its length in seconds, unless it is longer than a limit.</summary>
    public static (string Name, double Seconds)? UpTo(double longest, string word) =>
        OfWord(word) is { } name && Seconds(name) is { } seconds && seconds <= longest ? (name, seconds) : null;

    /// <summary>The unit that an option names. It may use letters that would be too doubtful in a column's name.</summary>
    public static string? OfOption(string? word) =>
        word?.Trim().ToLowerInvariant() switch
        {
            null => null,
            "w" => "week",
            "mo" => "month",
            "y" or "a" => "year",
            "ka" => "kyr",
            "ma" => "Myr",
            var other => OfWord(other),
        };

    public static double? Seconds(string? unit) =>
        Array.Find(Known, known => known.Name == unit) is { Name: not null } found ? found.Seconds : null;

    /// <summary>The unit to count dates or clocks in, by their step in seconds.</summary>
    public static (string Name, double Seconds) ForStep(double step) =>
        step switch
        {
            >= Nearly * Day => ("day", Day),
            >= Nearly * Hour => ("hour", Hour),
            >= Nearly * Minute => ("minute", Minute),
            _ => ("second", 1),
        };

    /// <summary>Reads an amount such as 0.5 or 10min. Null if the text is neither.</summary>
    public static (double Amount, string? Unit)? Quantity(string text)
    {
        var parts = AmountAndUnit().Match(text.Trim()).Groups;
        var unit = OfOption(parts["unit"].Value);
        var digits = parts["amount"].Value is "" && unit is not null ? "1" : parts["amount"].Value;
        var isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount);
        return isNumber && double.IsFinite(amount) && (unit is not null || parts["unit"].Value is "")
            ? (amount, unit)
            : null;
    }

    /// <summary>An amount with its unit, for a message.</summary>
    public static string Amount(double amount, string? unit)
    {
        var number = Wording.Number(Spacing.Round(amount, 4));
        return unit is null ? number : $"{number} {unit}{(number == "1" || unit is "kyr" or "Myr" ? "" : "s")}";
    }

    [GeneratedRegex(@"^(?<amount>.*?)\s*(?<unit>\p{L}*)$")]
    private static partial Regex AmountAndUnit();
}
