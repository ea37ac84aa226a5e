using System.Globalization;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Reads dates and timestamps that start with the year, the only order that cannot be mistaken.</summary>
internal static partial class IsoTime
{
    public const int DateLength = 10;
    private const int LongestTime = 100;

    /// <summary>The moment in a cell, or null. One without an offset is taken as UTC, never as the machine's zone.</summary>
    public static DateTimeOffset? Parse(string cell) => Standard(cell) is { } text ? ParseLabel(text) : null;

    /// <summary>The moment in a text that needs no rewriting, or null.</summary>
    public static DateTimeOffset? ParseLabel(string label) =>
        DateTimeOffset.TryParse(label, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var moment)
            ? moment
            : null;

    /// <summary>A cell that <see cref="Parse"/> reads, as a calendar date of ISO 8601.</summary>
    public static string Label(string cell) => (Standard(cell) ?? cell).Replace(' ', 'T');

    /// <summary>Whether a cell is written as <see cref="Parse"/> expects, though its date may not exist.</summary>
    public static bool HasShape(string cell) => Plain().IsMatch(cell) || Shape().IsMatch(cell);

    /// <summary>Whether a cell that <see cref="Parse"/> reads says how far it is from UTC.</summary>
    public static bool HasOffset(string cell) =>
        cell.IndexOf(':') is >= 0 and var clock && cell.AsSpan(clock).ContainsAny("+-ZU");

    /// <summary>A moment in ISO 8601, in as much detail as another label has.</summary>
    public static string Like(string label, DateTimeOffset moment)
    {
        var isMidnight = moment.TimeOfDay == TimeSpan.Zero;
        var zone =
            !HasOffset(label) ? ""
            : moment.Offset == TimeSpan.Zero ? "Z"
            : "zzz";
        var format = label.Length switch
        {
            < DateLength when isMidnight && moment.Day == 1 => "yyyy-MM",
            <= DateLength when isMidnight => "yyyy-MM-dd",
            _ => "yyyy-MM-ddTHH:mm:ss.FFFFFFF" + zone,
        };
        return moment.ToString(format, CultureInfo.InvariantCulture);
    }

    public static bool IsClock(string cell) => Clock().IsMatch(cell);

    /// <summary>Whether a cell is a date or a time in any usual spelling, whether or not it can be read.</summary>
    public static bool LooksLikeTime(string cell) =>
        cell.Length <= LongestTime
        && cell.AsSpan().ContainsAnyInRange('0', '9')
        && !double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
        && (Shape().IsMatch(cell) || Clocks.Is(cell) || OtherDate().IsMatch(cell) || DateSpelling.IsDate(cell));

    /// <summary>The cell as a calendar date with every part at full width, or null if it has another shape.</summary>
    private static string? Standard(string cell)
    {
        if (Plain().IsMatch(cell))
        {
            return cell;
        }

        if (Shape().Match(cell) is not { Success: true, Groups: var parts } || DateOf(parts) is not { } date)
        {
            return null;
        }

        if (!parts["hour"].Success)
        {
            return date;
        }

        var hour = parts["hour"].Value.PadLeft(2, '0');
        var rest = parts["rest"].Value;
        if (hour == "24" && DateOnly.TryParse(date, CultureInfo.InvariantCulture, out var day) && day.Year < 9999)
        {
            // 24:00 is the midnight that ends the day.
            date = Text(day.AddDays(1));
            hour = "00";
        }

        return $"{date}T{hour}{rest}{parts["zone"].Value.Replace("UTC", "Z", StringComparison.Ordinal)}";
    }

    private static string? DateOf(GroupCollection parts)
    {
        int Number(string name) => int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture);
        var year = Number("year");
        if (parts["month"].Success)
        {
            return $"{year:0000}-{Number("month"):00}" + (parts["day"].Success ? $"-{Number("day"):00}" : "");
        }

        if (year is < 1 or >= 9999)
        {
            return null;
        }

        if (parts["week"].Success)
        {
            var weekday = parts["weekday"].Success ? (DayOfWeek)(Number("weekday") % 7) : DayOfWeek.Monday;
            var exists = Number("week") >= 1 && Number("week") <= ISOWeek.GetWeeksInYear(year);
            return exists ? Text(ISOWeek.ToDateOnly(year, Number("week"), weekday)) : null;
        }

        var ordinal = Number("ordinal");
        var inYear = ordinal >= 1 && ordinal <= new DateOnly(year, 12, 31).DayOfYear;
        return inYear ? Text(new DateOnly(year, 1, 1).AddDays(ordinal - 1)) : null;
    }

    private static string Text(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    /// <summary>What most files hold, which needs no rewriting.</summary>
    [GeneratedRegex(
        @"^[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ](?!24)[0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?:Z|[-+][0-9]{2}:[0-9]{2})?)?$"
    )]
    private static partial Regex Plain();

    [GeneratedRegex(
        @"^(?<year>[0-9]{4})([-/](?<month>[0-9]{1,2})($|[-/](?<day>[0-9]{1,2}))"
            + @"|-?W(?<week>[0-9]{1,2})(-?(?<weekday>[1-7]))?|-(?<ordinal>[0-3][0-9]{2}))"
            + @"([T ](?<hour>[0-9]{1,2})(?<rest>:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?) ?(?<zone>Z|UTC|[-+][0-9]{2}(:?[0-9]{2})?)?)?$"
    )]
    private static partial Regex Shape();

    [GeneratedRegex(@"^[0-9]{1,6}:[0-9]{2}(:[0-9]{2})?([.,][0-9]+)?$")]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"^([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}([T ].*)?|[0-9]{1,2}[-/][0-9]{2,4}|[0-9]{1,2}[-/.][0-9]{1,2}\.? +[0-9]{1,2}:[0-9:.]+|[0-9]{4}[- ]?[QMW][0-9]{1,2}|[0-9]{1,2}:[0-9:.,]+ ?([AP]M)?|(?=.*[0-9])([0-9]{1,4}[- ]?)?(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}[-0-9 ,.:]*)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OtherDate();
}
