using System.Globalization;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Reads dates and timestamps that start with the year, the only order that cannot be mistaken.</summary>
internal static partial class IsoTime
{
    /// <summary>The moment in a cell, or null. One without an offset is taken as UTC, never as the machine's zone.</summary>
    public static DateTimeOffset? Parse(string cell) =>
        Shape().IsMatch(cell)
        && DateTimeOffset.TryParse(
            Label(cell),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var moment
        )
            ? moment
            : null;

    /// <summary>A cell that <see cref="Parse"/> reads, in ISO 8601.</summary>
    public static string Label(string cell)
    {
        var parts = Shape().Match(cell).Groups;
        string Part(string mark, string name, int width) =>
            parts[name].Success ? mark + parts[name].Value.PadLeft(width, '0') : "";
        return Part("", "year", 4)
            + Part("-", "month", 2)
            + Part("-", "day", 2)
            + Part("T", "hour", 2)
            + parts["rest"].Value
            + parts["zone"].Value.Replace("UTC", "Z", StringComparison.Ordinal);
    }

    /// <summary>Writes 19810131 as 1981-01-31 and 198101 as 1981-01, and leaves other cells alone.</summary>
    public static string Expand(string cell) =>
        !Compact().IsMatch(cell) ? cell : (cell.Length == 8 ? cell.Insert(6, "-") : cell).Insert(4, "-");

    /// <summary>A moment in ISO 8601, in as much detail as another label has.</summary>
    public static string Like(string label, DateTimeOffset moment) =>
        moment.ToString(
            label.Length switch
            {
                <= 7 => "yyyy-MM",
                <= 10 when moment.TimeOfDay == TimeSpan.Zero => "yyyy-MM-dd",
                _ => "yyyy-MM-ddTHH:mm:ss.FFFFFF" + (moment.Offset == TimeSpan.Zero ? "" : "zzz"),
            },
            CultureInfo.InvariantCulture
        );

    /// <summary>The seconds since midnight of 14:30 or 14:30:05.5, or the seconds that 30:05.5 has run.</summary>
    public static double? ClockSeconds(string cell) =>
        !IsClock(cell)
            ? null
            : cell.Split(':')
                .Aggregate(0.0, (sum, part) =>
                    (60 * sum) + double.Parse(part.Replace(',', '.'), CultureInfo.InvariantCulture)
                ) * (cell.Length <= 5 ? 60 : 1);

    public static bool IsClock(string cell) => Clock().IsMatch(cell);

    /// <summary>Whether a cell is a date or a time in any usual spelling, whether or not it can be read.</summary>
    public static bool LooksLikeTime(string cell) =>
        Shape().IsMatch(cell) || IsClock(cell) || OtherDate().IsMatch(cell) || DateSpelling.IsDate(cell);

    [GeneratedRegex(
        @"^(?<year>[0-9]{4})[-/](?<month>[0-9]{1,2})([-/](?<day>[0-9]{1,2})([T ](?<hour>[0-9]{1,2})(?<rest>:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?) ?(?<zone>Z|UTC|[-+][0-9]{2}(:?[0-9]{2})?)?)?)?$"
    )]
    private static partial Regex Shape();

    [GeneratedRegex("^(1[5-9]|2[01])[0-9]{4}([0-9]{2})?$")]
    private static partial Regex Compact();

    [GeneratedRegex(@"^[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?([.,][0-9]+)?$")]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"^([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([T ].*)?|[0-9]{1,2}[-/][0-9]{2,4}|[0-9]{4}[- ]?[QMW][0-9]{1,2}|[0-9]{1,2}:[0-9:.,]+ ?([AP]M)?|(?=.*[0-9])([0-9]{1,4}[- ]?)?(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}[-0-9 ,.:]*)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OtherDate();
}
