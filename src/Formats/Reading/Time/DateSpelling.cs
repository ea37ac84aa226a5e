using System.Globalization;
using System.Text.RegularExpressions;
using SdeCluster.Formats.Reading.Tables;
using SdeCluster.Inference;
using SdeCluster.Inference.Messages;

namespace SdeCluster.Formats.Reading.Time;

/// <summary>Rewrites columns of dates such as 31/01/2020, Jan 31, 2020 or 2020Q1 with the year first.</summary>
internal static partial class DateSpelling
{
    private const int LongestDate = 100;

    /// <summary>A mark for a preliminary, revised or estimated figure, as in Dec-25p or 2020Q1 (r).</summary>
    private const string Flag = @"( ?([pre*]|[(\[][A-Za-z][)\]]))?$";

    private static readonly string[] MonthNames =
    [
        "january januar janvier enero",
        "february februar f\u00E9vrier f\uFFFDvrier febrero",
        "march m\u00E4rz m\uFFFDrz mrz mars marzo",
        "april avril abril",
        "may mai mayo",
        "june juni juin junio",
        "july juli juillet julio",
        "august ao\u00FBt ao\uFFFDt agosto",
        "september septembre septiembre",
        "october oktober octobre octubre",
        "november novembre noviembre",
        "december dezember d\u00E9cembre d\uFFFDcembre diciembre",
    ];

    /// <summary>The month from 1 that a name or its abbreviation stands for, or 0.</summary>
    public static int Month(string name) =>
        name.TrimEnd('.') is { Length: >= 3 } stem
            ? 1
                + Array.FindIndex(MonthNames, names =>
                    names.Split(' ').Any(full => full.StartsWith(stem, StringComparison.OrdinalIgnoreCase))
                )
            : 0;

    public static bool IsDate(string cell) => Split(cell, dayFirst: true) is not null || SpansTwoYears(cell);

    /// <summary>The cells of a column of dates as text for <see cref="IsoTime.Parse"/>, but for the names of zones.</summary>
    public static string[] Standardise(Column column, ReadOptions options, List<string> notes)
    {
        if (column.Cells.Length > 1 && Array.TrueForAll(column.Cells, SpansTwoYears))
        {
            notes.Add(
                $"Times like {Wording.Quote(column.Cells[0])} span two years, and each is labelled by January of the first."
            );
            return Array.ConvertAll(column.Cells, cell => cell[..4] + "-01");
        }

        if (Array.TrueForAll(column.Cells, IsoTime.HasShape))
        {
            return column.Cells;
        }

        if (Array.Find(column.Cells, cell => cell.Length > 0) is { } first && Stamp.IsInterval(first))
        {
            notes.Add($"Times like {Wording.Quote(first)} are intervals, and each stands for its start.");
        }

        return Rewrite(column, DayFirst(column, options.DateOrder ?? StatedOrder(column), notes), notes);
    }

    /// <summary>Whether a cell is a season or a fiscal year, such as 1960-61 or 1999/2000.</summary>
    private static bool SpansTwoYears(string cell) =>
        cell is { Length: 7 or 9 } and [_, _, _, _, '-' or '/', .. var second]
        && int.TryParse(cell.AsSpan(0, 4), NumberStyles.None, CultureInfo.InvariantCulture, out var first)
        && $"{first + 1}".EndsWith(second, StringComparison.Ordinal);

    private static string? StatedOrder(Column column) =>
        OrderInHeader().Match($"{column.Name} {column.Unit}") is { Success: true } match
            ? (match.Value[0] is 'd' or 'D' ? "dmy" : "mdy")
            : null;

    private static bool DayFirst(Column column, string? order, List<string> notes)
    {
        var row = Array.FindIndex(column.Cells, cell => YearLast().IsMatch(Stamp.Of(cell).Date));
        if (row < 0 || order is not null)
        {
            return order != "mdy";
        }

        // Only the days count: rows that share one, and rows out of order, say nothing of the spelling.
        var written = column.With([.. column.Cells.Select(cell => Stamp.Of(cell).Date).Distinct()]);
        DateTimeOffset[] Moments(bool dayFirst) =>
            [.. Rewrite(written, dayFirst, []).Select(IsoTime.Parse).OfType<DateTimeOffset>()];
        var days = Moments(dayFirst: true);
        var months = Moments(dayFirst: false);
        if (days.Length != months.Length || days.Length == 0 || days.SequenceEqual(months))
        {
            return days.Length >= months.Length;
        }

        // With clocks, days that follow one another are the only way for the rows to run on through midnight.
        var hasClocks = written.Cells.Length < column.Cells.Length / 2;
        bool Even(DateTimeOffset[] moments) =>
            hasClocks
                ? moments.Zip(moments.Skip(1)).All(pair => Math.Abs((pair.Second - pair.First).TotalDays) == 1)
                : Spacing.IsGapless(CalendarScale.Positions(moments));
        var example = Wording.Quote(column.Cells[row]);
        if (hasClocks && days.Length == 1)
        {
            notes.Add($"The only date, in {example}, was read with the day first. {Setting.DateOrder} sets it.");
            return true;
        }

        if (Even(days) == Even(months))
        {
            throw new InvalidInputException(
                $"{column.Locate(row)}: dates like {example} may have the day or the month first. Add {Setting.DateOrder.Is("dmy")} or {Setting.DateOrder.Is("mdy")}."
            );
        }

        notes.Add(
            $"Dates like {example} were read with the {(Even(days) ? "day" : "month")} first, the only order that spaces them evenly. {Setting.DateOrder} sets it."
        );
        return Even(days);
    }

    private static string[] Rewrite(Column column, bool dayFirst, List<string> notes) =>
        Centuries.Write(Array.ConvertAll(column.Cells, cell => Split(cell, dayFirst)), column.Cells, notes);

    private static (int Year, string AfterYear)? Split(string cell, bool dayFirst)
    {
        if (cell.Length is < 5 or > LongestDate)
        {
            return null;
        }

        var stamp = Stamp.Of(cell);
        var match = YearLast().Match(stamp.Date);
        match = match.Success ? match : Unambiguous().Match(stamp.Date);
        match = match.Success || stamp.Clock is "" ? match : EightDigits().Match(stamp.Date);
        if (!match.Success || AfterYear(match.Groups, dayFirst) is not { } date)
        {
            return null;
        }

        var year = int.Parse(match.Groups["year"].ValueSpan, CultureInfo.InvariantCulture);
        return (year, $"{date} {stamp.Clock} {stamp.Zone}".TrimEnd());
    }

    private static string? AfterYear(GroupCollection parts, bool dayFirst)
    {
        int Number(string name) => int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture);
        if (parts["first"].Success)
        {
            return $"{Number(dayFirst ? "second" : "first"):00}-{Number(dayFirst ? "first" : "second"):00}";
        }

        if (parts["week"].Success || parts["ordinal"].Success)
        {
            return parts["week"].Success ? $"W{Number("week"):00}" : parts["ordinal"].Value;
        }

        var month =
            parts["quarter"].Success ? (3 * Number("quarter")) - 2
            : parts["semester"].Success ? (6 * Number("semester")) - 5
            : parts["name"].Success ? Month(parts["name"].Value)
            : Number("month");
        return month == 0 ? null : $"{month:00}" + (parts["day"].Success ? $"-{Number("day"):00}" : "");
    }

    [GeneratedRegex("dd?[-/.]mm?[-/.]yy|mm?[-/.]dd?[-/.]yy", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OrderInHeader();

    [GeneratedRegex("^(?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})$")]
    private static partial Regex EightDigits();

    [GeneratedRegex(
        @"^(\p{L}{2,9}[.,]? )?(?<first>[0-9]{1,2})[-/.](?<second>[0-9]{1,2})[-/.](?<year>[0-9]{4}|[0-9]{2})" + Flag
    )]
    private static partial Regex YearLast();

    [GeneratedRegex(
        @"^(\p{L}{3,9},? )??((?<year>[0-9]{4})[-/.\u5E74](?<month>[0-9]{1,2})[-/.\u6708](?<day>[0-9]{1,2})\u65E5?"
            + @"|(?<year>[0-9]{4})[-/\u5E74](?<month>[0-9]{1,2})\u6708?"
            + @"|(?<year>[0-9]{4})[- /]?(?<name>[\p{L}\uFFFD]{3,10})([- /](?<day>[0-9]{1,2}))?"
            + @"|(?<day>[0-9]{1,2})(st|nd|rd|th|\.)?[- /]?(?<name>[\p{L}\uFFFD]{3,10})\.?,?[- /]?(?<year>[0-9]{4}|[0-9]{2})"
            + @"|(?<name>[\p{L}\uFFFD]{3,10})\.?[- /] ?((?<day>[0-9]{1,2})(st|nd|rd|th)?,?[- /])?(?<year>[0-9]{4}|[0-9]{2})"
            + @"|(?<month>[0-9]{1,2})[-/](?<year>[0-9]{4})"
            + @"|(?<year>[0-9]{4})[- ]?(M(?<month>[0-9]{1,2})(D(?<day>[0-9]{2}))?|[QK](?<quarter>[1-4])|[SH](?<semester>[12])|[Ww](?<week>[0-9]{1,2}))"
            + @"|(?<year>[0-9]{4})[-/:](?<ordinal>[0-3][0-9]{2})"
            + @"|Q(?<quarter>[1-4])[- /]?(?<year>[0-9]{4}))"
            + Flag
    )]
    private static partial Regex Unambiguous();
}
