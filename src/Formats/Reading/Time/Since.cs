using System.Globalization;
using System.Text.RegularExpressions;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>A phrase such as "days since 1850-01-01 06:00 +01:00". Its date may be of any calendar.</summary>
internal sealed partial class Since
{
    private const double WidestOffset = 14 * TimeUnits.Hour;

    private readonly Match match;

    private Since(Match match, string text)
    {
        this.match = match;
        IsWholeText = match.ValueSpan.Trim().Length == text.AsSpan().Trim().Length;
    }

    public bool IsWholeText { get; }

    /// <summary>The word before "since", which may be no unit.</summary>
    public string Word => match.Groups["word"].Value;

    public int Year => (int)Part("year");

    public int Month => (int)Part("month", absent: 1);

    /// <summary>Counted from the start of <see cref="Month"/>, which is January for a day of the year.</summary>
    public int Day => (int)Part("ordinal", absent: Part("day", absent: 1));

    /// <summary>From the date's midnight in UTC.</summary>
    public double Seconds => Clock - Offset;

    public bool HasDate => Month is >= 1 and <= 12 && Day >= 1 && Day <= (Has("ordinal") ? 366 : 31);

    /// <summary>Whether it is spelt fully enough to be trusted in a column's name, as "days since 100 cases" is not.</summary>
    public bool IsFormal =>
        match.Groups["since"].Value == "since"
        && match.Groups["year"].Value is [not '-', _, _, _]
        && (Has("month") || Has("ordinal"))
        && Has("hour") == Has("minute")
        && Has("sign") == Has("zoneHour");

    private double Clock => (TimeUnits.Hour * Part("hour")) + (TimeUnits.Minute * Part("minute")) + Part("second");

    private double Offset =>
        (match.Groups["sign"].Value == "-" ? -1 : 1)
        * ((TimeUnits.Hour * Part("zoneHour")) + (TimeUnits.Minute * Part("zoneMinute")));

    /// <summary>The first such phrase in a text.</summary>
    public static Since? In(string? text) =>
        Phrase().Match(text ?? "") is { Success: true } match ? new Since(match, text!) : null;

    /// <summary>The start in the Gregorian calendar, or null if that has no such moment.</summary>
    public DateTimeOffset? Moment() =>
        IsoTime.Parse(Has("ordinal") ? $"{Year:0000}-{Day:000}" : $"{Year:0000}-{Month}-{Day}") is { Year: < 9999 } day
        && Math.Abs(Offset) <= WidestOffset
        && day.Ticks >= Offset * TimeSpan.TicksPerSecond
            ? new DateTimeOffset(day.DateTime.AddSeconds(Clock), TimeSpan.FromSeconds(Offset))
            : null;

    private bool Has(string name) => match.Groups[name].Success;

    private double Part(string name, double absent = 0) =>
        Has(name) ? double.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : absent;

    [GeneratedRegex(
        @"\b(?<word>\w+?)(\s+|_)(?<since>since)(\s+|_)((?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})?|(?<year>-?[0-9]{1,4})"
            + @"(-(?<ordinal>[0-3][0-9]{2})|-(?<month>[0-9]{1,2})(-(?<day>[0-9]{1,2}))?)?)"
            + @"([T ]+((?<hour>[0-9]{2})(?<minute>[0-9]{2})(?<second>[0-9]{2})?|(?<hour>[0-9]{1,2})(:(?<minute>[0-9]{1,2})(:(?<second>[0-9]{1,2}(\.[0-9]*)?))?)?))?(?![0-9])"
            + @"\s*(Z|UTC|GMT)?\s*((?<sign>[-+])?(?<zoneHour>[0-9]{1,2})(:?(?<zoneMinute>[0-9]{2}))?)?\s*(Z|UTC|GMT)?(?![0-9])",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Phrase();
}
