using System.Globalization;
using SdeCluster.Formats.Reading.Tables;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>A part of a date that may have a column of its own, such as the month or the day of the year.</summary>
/// <param name="Follows">How fine the date must be so far.</param>
/// <param name="Makes">How fine it is with this part.</param>
/// <param name="Names">The names of such a column, by their first word or by all of them run together.</param>
/// <param name="Least">The part's least value.</param>
/// <param name="Most">Its greatest.</param>
/// <param name="Write">What a value adds to the date's text.</param>
internal sealed record DatePart(
    Fineness Follows,
    Fineness Makes,
    string Names,
    int Least,
    int Most,
    Func<double, string> Write
)
{
    /// <summary>Where a column could be either of two parts, it is the one that is listed first.</summary>
    public static IReadOnlyList<DatePart> All { get; } =
    [
        new(Fineness.Year, Fineness.Month, "month months mon mo mm mnth mn monat mois mes m", 1, 12, month =>
            $"-{month:00}"
        ),
        new(Fineness.Year, Fineness.Day, "doy dayofyear yday yearday jday julian julianday ddd day", 1, 366, day =>
            $"-{day:000}"
        ),
        new(Fineness.Year, Fineness.Period, "week wk woche isoweek epiweek", 1, 53, week => $"-W{week:00}"),
        new(Fineness.Year, Fineness.Period, "quarter qtr q", 1, 4, quarter => $"-{(3 * quarter) - 2:00}"),
        new(Fineness.Month, Fineness.Day, "day days dy dd da dom tag jour dia d", 1, 31, day => $"-{day:00}"),
        new(Fineness.Day, Fineness.Hour, "hour hours hr hh he stunde heure hora time h", 0, 24, hour => $" {hour:00}"),
        new(Fineness.Day, Fineness.Minute, "hhmm hrmn hourminute hour time", 0, 2400, clock => $" {clock:00':'00}"),
        new(Fineness.Day, Fineness.Second, "hhmmss time", 0, 240_000, clock => $" {clock:00':'00':'00}"),
        new(Fineness.Hour, Fineness.Minute, "minute minutes mm mn mi min m", 0, 59, minute => $":{minute:00}"),
        new(Fineness.Minute, Fineness.Second, "second seconds sec secs ss s", 0, 60, second =>
            string.Create(CultureInfo.InvariantCulture, $":{second:00.#######}")
        ),
        new(Fineness.Second, Fineness.Fraction, "millisecond milliseconds millis msec ms", 0, 999, part =>
            $".{part:000}"
        ),
        new(Fineness.Second, Fineness.Fraction, "microsecond microseconds usec us \u00B5s \uFFFDs", 0, 999_999, part =>
            $".{part:000000}"
        ),
    ];

    private bool IsQuarter => Makes == Fineness.Period && Most == 4;

    /// <summary>Whether a name is that of a column of years.</summary>
    public static bool IsYear(string? name) =>
        TimeNames.Words(name)
            is [
                "year"
                or "years"
                or "yr"
                or "yy"
                or "yyyy"
                or "jahr"
                or "ann\u00E9e"
                or "a\u00F1o"
                or "ano"
                or "ann\uFFFDe"
                or "a\uFFFDo",
            ]
        || (TimeNames.IsTime(name) && TimeNames.Unit(name) == "year");

    public bool IsNamed(Column column)
    {
        var names = Names.Split(' ');
        var words = TimeNames.Words(column.Name);
        var asides = "utc gmt lst local ending of the mmm number no mst pst est cst".Split(' ');
        var isCoded =
            (Makes == Fineness.Month || IsQuarter)
            && words is ["period" or "seas" or "season"]
            && !column.Mostly(Cell.IsNumber);
        return isCoded
            || names.Contains(string.Concat(words))
            || (
                words is [var first, .. var rest]
                && names.Contains(first)
                && rest.All(word => asides.Contains(word) || names.Contains(word))
            );
    }

    /// <summary>The column's values, with NaN for missing ones, if they could all be this part.</summary>
    public double[]? Values(Column column)
    {
        Func<string, int>? decode =
            Makes == Fineness.Month ? MonthOf
            : IsQuarter ? QuarterOf
            : null;
        var values =
            decode is not null && !column.Mostly(Cell.IsNumber)
                ? Array.ConvertAll(column.Cells, cell => decode(cell) is > 0 and var part ? part : double.NaN)
                : column.Numbers;
        var mayHaveFraction = Follows == Fineness.Minute;
        bool Fits(int row) =>
            double.IsNaN(values[row])
                ? Cell.IsMissing(column.Cells[row])
                : values[row] >= Least && values[row] <= Most && (mayHaveFraction || double.IsInteger(values[row]));
        return Enumerable.Range(0, values.Length).All(Fits) && values.Any(double.IsFinite) ? values : null;
    }

    /// <summary>The quarter of a code such as Q1, Q01 or Qtr 1; or 0.</summary>
    private static int QuarterOf(string cell) =>
        cell is [.. var mark, >= '1' and <= '4' and var digit]
        && mark.TrimEnd('0', ' ').ToUpperInvariant() is "Q" or "QTR" or "QUARTER"
            ? digit - '0'
            : 0;

    /// <summary>The month of a name, of a code such as M01, or in the middle of a season such as DJF; or 0.</summary>
    private static int MonthOf(string cell) =>
        cell switch
        {
            ['M', >= '0' and <= '1', >= '0' and <= '9'] => int.Parse(cell.AsSpan(1), CultureInfo.InvariantCulture),
            { Length: 3 } when "DJFMAMJJASONDJ".IndexOf(cell, StringComparison.Ordinal) is >= 0 and var start => start
                + 1,
            _ => DateSpelling.Month(cell),
        };
}

/// <summary>The finest part that a date has. A period is a week or a quarter, which nothing finer follows.</summary>
internal enum Fineness
{
    Year,
    Period,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Fraction,
}
